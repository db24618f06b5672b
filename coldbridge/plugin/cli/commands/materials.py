"""``coldbridge materials``."""

import json

import click


@click.command("materials")
@click.argument("words", nargs=-1)
@click.option("--table", "tables", multiple=True, metavar="FILE", help="Also search a table of your own, CSV or xlsx.")
@click.option("--json", "as_json", is_flag=True, help="Print the rows as JSON, and nothing else.")
def command(words: tuple[str, ...], tables: tuple[str, ...], as_json: bool) -> None:
    """Search the catalog by English or Polish WORDS, and a density."""
    from coldbridge.catalog.materials import search
    from coldbridge.formats.tables.materials import read_materials
    from coldbridge.plugin.cli.printing import print_blocks
    from coldbridge.reporting.working import Grid, figure

    loaded = [read_materials(table) for table in tables]
    found = search(" ".join(words), table=[entry for rows in loaded for entry in rows])
    notes = [note for rows in loaded for note in rows.notes]
    solids = [entry for entry in found if entry.conductivity]
    membranes = [entry for entry in found if not entry.conductivity]
    if as_json:
        listed = {"materials": [x.to_dict() for x in solids], "membranes": [x.to_dict() for x in membranes]}
        click.echo(json.dumps({"format": 1, **listed, "notes": notes}, indent=2))
        return
    blocks: list[Grid | str] = [f"Note: {note}" for note in notes]
    if solids:
        header = ("Name", "Polish name", "ρ", "λ", "c", "μ dry/wet", "Source")
        lines = [
            [
                *(x.name, x.name_pl, str(x.density or ""), figure(x.conductivity, "g"), figure(x.specific_heat, "g")),
                "/".join(dict.fromkeys(str(mu or "") for mu in (x.mu_dry, x.mu_wet))),
                x.source,
            ]
            for x in solids
        ]
        blocks += [Grid(header, "llrrrrl", lines), "Design values: ρ in kg/m³, λ in W/(m·K), c in J/(kg·K)."]
    if membranes:
        lines = [[x.name, x.name_pl, figure(x.sd, "g"), x.source] for x in membranes]
        blocks.append(Grid(("Membrane", "Polish name", "s_d, m", "Source"), "llrl", lines))
    print_blocks(blocks if found else [*blocks, "Nothing in the catalog has all of those words. Try fewer."])
