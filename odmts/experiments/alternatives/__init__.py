"""Other best designs beside a given one: for other worths of a rider, other assumptions, and no locks."""
