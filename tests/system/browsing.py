from tests.support import PASSWORD


def sign_in(page, installation, name, password=PASSWORD):
    page.context.clear_cookies()
    page.goto(installation.address)
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("button", name="Sign out").wait_for()


def wait_for_charts(page):
    page.locator("[hx-vals] progress").wait_for(state="detached", timeout=120_000)  # of a study being worked out
    page.wait_for_load_state()
    for chart in page.locator(".chart").all():
        chart.locator(".main-svg").first.wait_for()
