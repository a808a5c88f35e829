"""Using the grid of a table as a person would."""


def cell(app, name, row, column):
    """Row 0 holds the headers."""
    return app.control(name).locator("tr").nth(row).locator("td").nth(column)


def paste(app, name, text, row=0, column=0):
    app.settle()
    app.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    cell(app, name, row, column).click()
    app.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    app.page.keyboard.press("ControlOrMeta+V")
