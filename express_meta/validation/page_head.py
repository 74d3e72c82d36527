"""The start that our HTML pages share: a policy that allows no script and no request, and the palette."""

from importlib.resources import files

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def page_head(title: str, package: str) -> list[str]:
    """The lines up to the `page.css` of `package`, with `<style>` left open. `title` must be escaped."""
    sheets = files(__package__).joinpath("palette.css"), files(package).joinpath("page.css")
    style = "".join(each.read_text(encoding="utf-8") for each in sheets)
    return [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{title}</title>\n<style>\n{style}",
    ]
