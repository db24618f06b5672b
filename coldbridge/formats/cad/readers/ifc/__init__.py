"""Sections of IFC building models, through IfcOpenShell."""
