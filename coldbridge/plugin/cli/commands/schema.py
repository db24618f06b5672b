"""``coldbridge schema``."""

import json

import click


@click.command("schema")
def command() -> None:
    """Print the JSON Schema of the detail file, for editors."""
    from coldbridge.formats.detail.sections.top import DetailFile

    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **DetailFile.model_json_schema()}
    click.echo(json.dumps(schema, indent=1, ensure_ascii=False))
