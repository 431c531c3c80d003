"""Reading a report the way its reader does."""

TRICKY_NAMES = [
    "<b>x</b>",
    "</script>",
    "<!--<script>",
    "=1+1",
    "[red]",
    "O'Brien",
    "牛首生菜",
    'a "b", c|d \\ *e* &amp; {{ 1 }}',
    "<r>x</r>",
    "../up/50% #1+2",
]


def page_of(store, month=None):
    return store.reports_folder(store.review(month).month) / "report.html"


def ranking_rows(page):
    """Each row of the ranking as {header: the cell's lines}."""
    return page.eval_on_selector_all(
        "#ranking-table tbody tr",
        """rows => rows.map(row => Object.fromEntries(
            [...row.cells].map(cell => [cell.dataset.label, cell.innerText.trim().split(/\\n+/)])
        ))""",
    )


def ranked_names(page):
    return page.locator("#ranking-table tbody a").all_text_contents()


def open_product(page, name):
    page.locator("#ranking-table").get_by_role("link", name=name, exact=True).click()
    page.wait_for_function(
        "name => document.querySelector('#product-name:focus')?.textContent === name", arg=name
    )


def series(page, chart):
    """A chart's data, by the label of each series."""
    return dict(
        page.evaluate("id => Chart.getChart(id).data.datasets.map(d => [d.label, d.data])", chart)
    )


def number(text):
    return float(text.replace(",", "").replace("−", "-").replace("€", ""))


def reads_as(text, probability):
    if text == "above 99.9%":
        return probability > 0.999
    if text == "below 0.1%":
        return probability < 0.001
    return 0.1 <= float(text[:-1]) <= 99.9 and abs(float(text[:-1]) - 100 * probability) <= 0.05001
