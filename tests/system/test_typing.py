"""What a real browser sends."""

from playwright.sync_api import expect

from tests.system.browsing import sign_in


def test_an_english_browser_on_a_french_page_keeps_the_comma_and_a_reload_makes_no_second_token(page, installation):
    installation.add_user("keeper", "administrator")
    installation.serve()
    sign_in(page, installation, "keeper")

    page.goto(f"{installation.address}/account/")
    page.locator("input[name=name]").fill("Excel")
    page.locator("form:has(input[name=name]) button").dblclick()
    token = page.get_by_role("status").inner_text()
    page.reload()
    page.get_by_role("button", name="Français").click()
    expect(page.locator(".answer")).to_contain_text("Copiez ce jeton")
    expect(page.get_by_role("status")).to_have_text(token)
    page.goto(f"{installation.address}/account/")
    expect(page.locator("form[action$='/revoke/']")).to_have_count(1)

    page.goto(f"{installation.address}/admin/settings/")
    tolerance = page.locator("input[name=tolerance]")
    tolerance.clear()
    tolerance.press_sequentially("2,5")
    with page.expect_navigation():
        tolerance.press("Enter")
    page.goto(f"{installation.address}/admin/audit/")
    expect(page.locator("table")).to_contain_text("7,5 → 2,5")
