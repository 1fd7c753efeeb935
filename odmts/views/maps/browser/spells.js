// Where everything is at a minute, from the spells of animation/spells.py.

function unpacked({ type, bytes }) {
  const text = atob(bytes), raw = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) raw[at] = text.charCodeAt(at);
  return new window[type](raw.buffer);
}

const mapValues = (object, change) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

// Points are Leaflet's at zoom 0.
function alongLine(start, end, share) {
  const way = end.subtract(start);
  return { point: start.add(way.multiplyBy(share)), heading: way.x || way.y ? Math.atan2(way.y, way.x) : null };
}

// Gives a function from a share of a road's length to the place there. A road is unpacked when first driven.
function alongRoad(steps, map) {
  let points, reached;
  return (share) => {
    if (!points) {
      const { xy } = odmts.unpackedLine(steps, map);
      points = Array.from({ length: xy.length / 2 }, (_, index) => L.point(xy[2 * index], xy[2 * index + 1]));
      let length = 0;
      reached = points.map((point, index) => (length += index && point.distanceTo(points[index - 1])));
    }
    const wanted = share * reached.at(-1), to = reached.findIndex((length) => length > wanted);
    if (to < 0) return alongLine(points.at(-2), points.at(-1), 1);
    return alongLine(points[to - 1], points[to], (wanted - reached[to - 1]) / (reached[to] - reached[to - 1]));
  };
}

// Where vehicles tend to be, as positions. A bus counts several times over, since it carries a figure.
function usualPlaces(film, map, sceneAt) {
  const MOMENTS = 37, BUS_WEIGHT = 4, MOST_AT_ONCE = 100;
  return Array.from({ length: MOMENTS }, (_, moment) => {
    const { shuttles, buses, backbone } = sceneAt(film.first + ((film.last - film.first) * moment) / MOMENTS);
    const vehicles = [...Array(BUS_WEIGHT).fill([...buses, ...backbone]).flat(), ...shuttles];
    return vehicles.slice(0, MOST_AT_ONCE).map(({ point }) => map.unproject(point, 0));
  }).flat();
}

// Gives a function from a minute to the lists of each kind, and the count of refusals so far.
function sceneFinder(film, map) {
  const stops = film.stops.map((at) => map.project(at, 0));
  const tables = mapValues(film.spells, (columns) => mapValues(columns, unpacked));
  const roads = mapValues(film.ways, (ways) => mapValues(ways, (steps) => alongRoad(steps, map)));

  function present({ begins, ends, origin, destination, riders }, ways, minute) {
    const found = [];
    for (let row = 0; row < begins.length; row++) {
      if (begins[row] > minute || ends[row] <= minute) continue;
      const share = (minute - begins[row]) / (ends[row] - begins[row]);
      const place = ways?.[`${origin[row]} ${destination[row]}`]?.(share) ?? alongLine(stops[origin[row]], stops[destination[row]], share);
      found.push({ ...place, stop: origin[row], riders: riders[row] });
    }
    return found;
  }

  return (minute) => ({
    ...mapValues(tables, (table, kind) => present(table, roads[kind], minute)),
    refusals: tables.refused.begins.reduce((count, begins) => count + (begins <= minute), film.refusedEarlier),
  });
}
