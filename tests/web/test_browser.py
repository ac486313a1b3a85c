"""The pages in Chromium, driven by keys as a cataloguer drives them."""

import threading
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.audit.catalogues import MIXED, NAME
from tests.graph.tools import chromium
from tests.web.tools import HOSTILE, OWN_PAGE, Desk, book, collection, person, serving

SERIOUS = ("serious", "critical")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def open_page(browser):
    """Pages that must raise no error, and fetch nothing but from their own service."""
    faults = []
    with ExitStack() as contexts:

        def opened(url, path="/", who="AB", locale="en-GB"):
            page = contexts.enter_context(browser.new_context(locale=locale)).new_page()
            page.on("pageerror", faults.append)
            page.on("console", lambda message: "Security Policy" in message.text and faults.append(message.text))
            page.on("request", lambda request: request.url.startswith(url) or faults.append(request.url))
            if who:
                page.add_init_script(f"localStorage.setItem('who', '{who}')")
            page.goto(url + path)
            return page

        yield opened
    assert not faults


def press(page, *keys):
    """The page ignores a key while it is busy."""
    for key in keys:
        page.wait_for_selector("body:not([aria-busy])")
        page.keyboard.press(key)
    page.wait_for_selector("body:not([aria-busy])")


def verdicts(desk):
    return {key[0]: (row["authority"], row["known"], row["not"]) for key, row in desk.table("decisions.csv").items()}


def test_each_decision_is_one_key(open_page, url, desk):
    page = open_page(url, who=None)
    heading, chosen = page.locator("h1"), page.locator("article[aria-current]")
    press(page, "s")
    expect(heading).to_have_text("Tessandier, Lucile")
    page.keyboard.press("n")
    page.get_by_label("Your name or initials").fill("Anaïs")
    page.keyboard.press("Enter")
    expect(heading).to_have_text("Valmorin, Jeanne")
    expect(page.locator("#remaining")).to_have_text("1")

    page.locator("article", has_text="Économiste").click()
    press(page, "r")
    expect(chosen).to_have_attribute("data-authority", person("P2"))
    press(page, "d")
    expect(heading).to_have_text("Every name is settled")
    assert verdicts(desk) == {"new-2": ("", "1", ""), "new-4": ("P2", "0", "P1")}
    press(page, "u", "l")
    assert verdicts(desk)["new-4"] == ("P2", "1", "P1")
    assert desk.table("decisions.csv")["new-4", 1]["who"] == "Anaïs"

    page.reload()
    press(page, "u", "u", "u")
    expect(heading).to_have_text("Tessandier, Lucile")
    assert verdicts(desk) == {}


def test_highlights_follow_the_choice_and_a_search_finds_others(open_page, url, desk):
    page = open_page(url, "/?state=&q=new-1")
    lit = page.locator(".record mark.lit")
    expect(lit.filter(has_text="Kervadou")).to_have_count(1)
    press(page, "f")
    expect(page.locator("article")).to_have_count(3)
    press(page, "3")
    expect(lit).to_have_count(0)
    press(page, "ArrowUp", "ArrowUp")
    expect(lit.first).to_be_visible()

    press(page, "/")
    page.keyboard.type("quillaud")  # its l, u and d must decide nothing
    press(page, "Enter")
    expect(page.locator("article[aria-current]")).to_contain_text("Quillaud, Marius")
    assert verdicts(desk) == {}
    press(page, "l")
    assert verdicts(desk) == {"new-1": ("P6", "1", "")}


def test_a_key_held_down_decides_one_name(open_page, url, desk):
    page = open_page(url)
    page.keyboard.down("n")
    expect(page.locator("h1")).to_have_text("Tessandier, Lucile")
    press(page)
    page.keyboard.down("n")
    press(page)
    assert list(verdicts(desk)) == ["new-4"]


def test_a_dropped_file_is_linked_reviewed_and_downloaded_in_french(open_page, url):
    page = open_page(url, locale="fr-FR")
    data = collection(book("a", HOSTILE, "Quillaud, M.")).decode()
    drop = """text => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "arrivage.xml"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }"""
    page.evaluate(drop, data)
    expect(page.locator("table.files")).to_contain_text("1 à examiner, sur 1")
    page.get_by_role("link", name="Examiner le reste").click()
    expect(page.locator(".record h2")).to_have_text(HOSTILE)
    press(page, "l")
    page.get_by_role("link", name="Les télécharger").click()
    with page.expect_download() as download:
        page.locator("tr", has_text="arrivage").get_by_role("link", name="Notices liées").click()
    assert download.value.suggested_filename == "arrivage-linked.xml"
    assert b">P6<" in download.value.path().read_bytes()


def test_an_audit_is_started_and_its_repairs_are_reviewed_by_keys(open_page, url, desk):
    desk.upload(collection(*MIXED), job="load")
    page = open_page(url, "/repairs")
    page.get_by_role("button", name="Audit the catalogue").click()
    expect(page.locator(".actions")).to_be_visible()
    page.get_by_label("Kind of repair").select_option("redirect")
    expect(page.locator(".record")).to_contain_text("Move this record from geologist to beekeeper")
    press(page, "r")
    expect(page.locator(".legend")).to_have_text("1 refused")
    press(page, "u", "a")
    expect(page.locator(".legend")).to_have_text("1 applied")


@pytest.fixture
def audited(folder):
    with serving(folder, rules=None, root="/liens") as url, Desk(url) as desk:
        desk.upload(collection(*MIXED), job="load")
        desk.post("/page/audit", headers=OWN_PAGE).raise_for_status()
        desk.finished()
        yield f"{url}/liens"


def column(page, identifier):
    return page.locator(f'[data-iri="{person(identifier)}"] cite')


def test_a_name_is_put_right_by_keys_alone_then_by_dragging(open_page, audited):
    page = open_page(audited, "/repairs?kind=redirect", locale="fr-FR")
    beekeeper, geologist, ticked = (
        column(page, "beekeeper"),
        column(page, "geologist"),
        page.locator("li:has(:checked)"),
    )
    press(page, "w")
    expect(ticked).to_contain_text("Miels de montagne")
    press(page, "p")
    expect(beekeeper).to_have_count(2)

    # The focus has passed to the next record, the first of the luthier's two.
    press(page, "Shift+ArrowDown")
    expect(ticked.locator("cite")).to_have_text(["Vernis des violons crémonais", "Archets anciens"])
    press(page, "c")
    expect(page.get_by_role("status").last).to_contain_text("un projet d’autorité est créé pour 2 notices")
    expect(geologist).to_have_count(2)
    press(page, "ArrowLeft", "ArrowLeft", "l")
    expect(beekeeper).to_have_count(3)

    page.locator(f'[data-iri="{person("geologist")}"] input').first.focus()
    press(page, "g")
    page.keyboard.type("beekeeper")
    expect(page.locator(".option")).to_have_count(1)
    press(page, "Enter", "Enter")
    expect(beekeeper).to_have_count(5)
    press(page, "u")
    expect(geologist).to_have_count(2)

    geologist.last.drag_to(beekeeper.first)
    expect(beekeeper).to_have_count(4)
    press(page, "u", "u", "u", "u")
    expect(geologist).to_have_count(5)


@pytest.mark.parametrize(("locale", "width", "scheme"), [("en-GB", 1280, "light"), ("fr-FR", 390, "dark")])
def test_no_screen_has_a_serious_fault_of_accessibility(open_page, audited, locale, width, scheme):
    page, faults = open_page(audited, locale=locale), []
    page.set_viewport_size({"width": width, "height": 640})
    page.emulate_media(color_scheme=scheme)
    screens = [("/", "e"), ("/", "?"), (f"/names?q={NAME}", "ArrowDown Space"), ("", "m")]
    for path, keys in [*screens, ("/names", ""), ("/repairs", ""), ("/files", "")]:
        if path:
            page.goto(audited + path)
        press(page, *keys.split())
        found = Axe().run(page).response["violations"]
        faults += [(path, each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in SERIOUS]
        assert page.evaluate(
            "() => [document.body, document.querySelector('main')].every(e => e.scrollWidth <= innerWidth)"
        )
    assert faults == []
    page.goto(audited)
    page.locator("article").last.scroll_into_view_if_needed()
    expect(page.locator("h1")).to_be_in_viewport()


def test_a_clash_with_a_colleague_is_shown(open_page, url, colleague):
    page = open_page(url)
    colleague.decide(colleague.mention("new-4"), "link", "P2").raise_for_status()
    press(page, "n")
    expect(page.get_by_role("status")).to_contain_text("Not saved: CD has just decided")
    expect(page.locator(".history")).to_contain_text("Linked to P2")
    assert verdicts(colleague) == {"new-4": ("P2", "1", "")}


def test_nothing_is_confirmed_when_the_service_is_gone(open_page, folder):
    with serving(folder) as url:
        page = open_page(url)
    page.route("**/page/decide", lambda route: route.abort())
    press(page, "l")
    expect(page.get_by_role("status")).to_contain_text("nothing is confirmed")
    expect(page.locator("h1")).to_have_text("Valmorin, Jeanne")


def test_another_site_in_the_browser_can_reconcile_but_not_write(browser, url):
    class Blank(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()

    attempts = """async ([url, verdict, file]) => {
        for (const [path, body] of [["decide", JSON.stringify(verdict)], ["upload", file]]) {
            for (const options of [{ mode: "no-cors" }, { headers: { "X-Requested-With": "sudocad" } }]) {
                await fetch(`${url}/page/${path}`, { method: "POST", body, ...options }).catch(() => {});
            }
        }
        return (await (await fetch(`${url}/reconcile`)).json()).name;
    }"""
    with Desk(url) as desk, HTTPServer(("127.0.0.1", 0), Blank) as site, browser.new_context() as context:
        threading.Thread(target=site.serve_forever, args=(0.01,), daemon=True).start()
        (state,) = desk.view().find_class("desk")
        verdict = {"at": state.get("data-at"), "seen": state.get("data-seen"), "verdict": "no-authority", "who": "X"}
        page = context.new_page()
        page.goto(f"http://127.0.0.1:{site.server_port}/")
        assert page.evaluate(attempts, [url, verdict, collection(book("a", "T", "Neuve, Léa")).decode()]) == "SudocAD"
        context.close()
        site.shutdown()
        assert (verdicts(desk), desk.get("/page/job").text.strip()) == ({}, "")
        assert desk.write("/page/decide", **verdict).status_code == 200
