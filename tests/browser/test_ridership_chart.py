from playwright.sync_api import expect

from tests.browser.test_report_pages import expect_row, open_section


def test_a_click_on_the_ridership_chart_makes_that_design_current(new_tab, tiny_server):
    tab = new_tab(tiny_server).open("costs").proven()
    open_section(tab, "Cost of ridership")
    expect(tab.main).to_contain_text("each further one costs $42.00")
    tab.expand("The points as a table")
    for point, row in ((1, ("$50.00", "6")), (0, ("$0.00", "4"))):
        tab.settle().main.locator(".scatterlayer .point").nth(point).click(force=True, delay=50)
        current = tab.main.locator(".odmts-table tr", has_text="yes")
        expect(current).to_contain_text(row[0])
        expect_row(tab, *row)
    expect(tab.go("Design").main).to_contain_text("range 3 to 6")
