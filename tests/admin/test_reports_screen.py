"""The screen of felt reports and the form for a new earthquake, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests.admin.test_browser import chromium, open_as  # noqa: F401
from tests.support import POINT_HEADER, ring_of_points

NEW = "/admin/catalog/earthquake/new/"
TOWNS = {
    **{"Lyon": "VI", "Vienne": "VII", "Givors": "VII", "St Etienne": "V"},
    **{"Valence": "IV", "Macon": "III", "Grenoble": "IV", "Annonay": "VI"},
}
PASTE = """(field, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    const settings = { clipboardData, bubbles: true, cancelable: true };
    field.dispatchEvent(new ClipboardEvent("paste", settings));
}"""
WHERE_DRAWN = """(map, id) => {
    const layer = QuakebookMap.on(map).overlay.layers.find((each) => each.options.onDrag);
    return layer.pixelOf(id);
}"""


def type_keys(page, text):
    for key in text:
        page.keyboard.press("Tab") if key == "\t" else page.keyboard.type(key)


def points_of(server, source):
    rows = server.sql(
        """SELECT place, placed_by, p.latitude, p.longitude, written FROM catalog_intensitypoint p
        JOIN catalog_intensityset d ON d.id = p.data_set_id
        JOIN catalog_source s ON s.id = d.source_id WHERE s.code = %s""",
        source,
    )
    return {place: rest for place, *rest in rows}


def test_eight_towns_by_keyboard_give_a_relocation_and_a_mistake_loses_nothing(server, open_as):  # noqa: F811
    page = open_as("admin", NEW)
    expect(page.locator(".qb-grid")).to_have_attribute("data-checked", "true")
    type_keys(page, "1790\t5\t2\t\t6\t30")
    page.get_by_label("New code").fill("GAZETTE")
    page.get_by_label("Town of a new report").focus()
    type_keys(page, "".join(f"{town}\t{intensity}\n" for town, intensity in TOWNS.items()))
    page.keyboard.press("Control+Enter")
    expect(page.locator(".errorlist")).to_have_text("Say which clock the time was read from.")
    expect(page.locator(".qb-grid tbody tr")).to_have_count(8)
    type_keys(page, "Local")
    # The strongest report, Vienne, is 4.87 degrees east, which is 19.5 minutes.
    expect(page.locator("#saved-time")).to_have_text(re.compile("as 1790-05-02 06:1[01] UTC"))
    cookies = page.context.cookies()
    page.context.clear_cookies(name=re.compile("quakebook"))  # logged out
    page.keyboard.press("Control+Enter")
    expect(page.locator("[data-part=news]")).to_contain_text("log in from another tab")
    page.context.add_cookies(cookies)
    page.keyboard.press("Control+Enter")
    expect(page.locator(".qb-relocated")).to_have_text(re.compile(r"45\.[456]\d*, 4\.[6-9]"))
    assert {how for how, *_ in points_of(server, "GAZETTE").values()} == {"gazetteer"}

    page.goto(NEW)
    type_keys(page, "1790\t4\t21")
    page.get_by_label("Epicenter at a town").press_sequentially("Givor")
    page.get_by_role("option", name="Givors").click()
    expect(page.locator("#duplicates")).to_contain_text("The same day if your date is Julian")


def test_the_grid_the_map_and_the_plot_work_together(server, open_as, tmp_path):  # noqa: F811
    rows = [f"{row},1702-03-04" for row in ring_of_points(45.6, 4.8, 5.5, "1", 12)]
    rows += ["1,Lyon,,,V,1702-03-04", "1,Grenoble,45.18,-5.72,III,1702-03-04"]
    (tmp_path / "a.csv").write_text("\n".join((f"{POINT_HEADER},date", *rows, "")))
    server.run("import_intensities", tmp_path / "a.csv", "--source", "RING")
    page = open_as("admin", "/admin/catalog/earthquake/RING:1/change/")
    page.get_by_role("button", name="Place 1 sure town").click()
    page.get_by_role("button", name="Move it there").click()

    selected = page.locator("#points tr[aria-current=true]")
    page.get_by_label("intensity at Site 0").click()
    page.keyboard.press("ArrowDown")
    expect(page.locator(".qb-decay .rings")).to_contain_text("Site 1")
    page.locator(".qb-decay .dots circle").nth(5).click(force=True)
    expect(selected).to_contain_text("Site 5")

    chart = page.locator(".qb-map")
    chart.scroll_into_view_if_needed()
    line = page.locator("#points tbody tr", has_text="Site 11")
    spot = chart.evaluate(WHERE_DRAWN, int(line.get_attribute("data-point")))
    chart.hover(position=spot)
    page.mouse.down()
    chart.hover(position={"x": spot["x"] + 30, "y": spot["y"]})
    page.mouse.up()
    expect(selected).to_contain_text(re.compile("Site 11.*map"))

    town = page.get_by_label("Town of a new report")
    town.evaluate(PASTE, "Lieu\tIntensité\nVienne\tVI\nAnonay\tV\nGivors\tmuch\n")
    page.locator("tr", has_text="Anonay").get_by_role("button", name="Choose").click()
    expect(page.locator("#qb-towns [aria-selected=true]")).to_contain_text("Annonay")
    page.keyboard.press("Enter")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_label("intensity at Givors")).to_be_focused()
    page.get_by_label("intensity at Givors").fill("VI")
    expect(page.locator(".qb-trial")).to_contain_text("from the saved result")
    page.keyboard.press("Control+Enter")
    expect(page.locator("[data-part=news]")).to_have_text("Saved.")
    points = points_of(server, "RING")
    assert [points[name][0] for name in ("Site 0", "Site 11", "Lyon", "Anonay", "Givors")] == [
        *("", "map", "gazetteer", "gazetteer", "gazetteer")
    ]
    assert points["Grenoble"][1:3] == pytest.approx([45.18, 5.72], abs=0.02)

    # An edit outlives a colleague's change to its row, and a new login in another tab.
    expect(page.locator(".qb-recomputing")).to_be_hidden()
    page.get_by_label("intensity at Site 0").fill("IV")
    server.sql(
        "UPDATE catalog_intensitypoint SET latitude = 45.5 WHERE place = 'Site 0' RETURNING id"
    )
    page.context.clear_cookies()
    other_tab = open_as("admin", "/admin/")
    expect(other_tab.locator(".qb-account")).to_be_visible()
    other_tab.close()
    page.get_by_role("button", name="Save changes").click()
    expect(page.locator(".qb-trial")).to_contain_text("save again to overwrite")
    page.get_by_role("button", name="Save changes").click()
    expect(page.get_by_label("latitude at Site 0")).to_have_value("45.5")
    assert points_of(server, "RING")["Site 0"][1::2] == [45.5, "IV"]
