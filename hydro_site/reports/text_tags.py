"""Template tags for the parts of a report that its author controls."""

from typing import Any

from django import template
from django.template import Context
from django.template.base import NodeList, Parser, Token

from hydro_site.reports.authored import FIELD, OPTIONAL
from hydro_site.reports.references import Listing, listing

__all__ = ["register"]

register = template.Library()


class _Optional(template.Node):
    def __init__(self, name: str, nodelist: NodeList) -> None:
        self.name, self.nodelist = name, nodelist

    def render(self, context: Context) -> str:
        if document := context.get("document"):
            document.optional.add(self.name)
            if self.name in context["input"].get(FIELD, {}).get("omit", ()):
                return ""
        return self.nodelist.render(context)


@register.tag
def optional(parser: Parser, token: Token) -> template.Node:
    """`{% optional "theory" %}…{% endoptional %}`: what the author may leave out of a report. A page always has it."""
    name = token.split_contents()[-1].strip("\"'")
    if name not in OPTIONAL:
        raise template.TemplateSyntaxError(f"optional takes one of: {', '.join(OPTIONAL)}")
    nodelist = parser.parse(("endoptional",))
    parser.delete_first_token()
    return _Optional(name, nodelist)


@register.simple_tag(takes_context=True)
def references(context: Context) -> Listing:
    """The rules and standards of the `calculation`, and of a `joined` one, less the `unused_references`."""
    calculations: list[Any] = [context["calculation"], context.get("joined")]
    listed = listing([(each.calculator.kind, each.input) for each in calculations if each])
    unused = context.get("unused_references") or ()
    listed["references"] = [row for row in listed["references"] if row["id"] not in unused]
    return listed
