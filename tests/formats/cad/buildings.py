"""Small IFC models. Lengths are given in metres."""

import ifcopenshell
import ifcopenshell.guid
import numpy as np


class Building:
    def __init__(self, folder, schema="IFC4", metres=1.0, turn=0.0, origin=(0, 0, 0)):
        self.path, self.file, self.metres = folder / "a.ifc", ifcopenshell.file(schema=schema), metres
        self.materials, self.turn, self.origin = {}, np.radians(turn), np.array(origin, float)
        unit = self.file.createIfcSIUnit(None, "LENGTHUNIT", {1.0: None, 1e-3: "MILLI"}[metres], "METRE")
        self.context = self.file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, self.frame())
        units = self.file.createIfcUnitAssignment([unit])
        self.root("IfcProject", UnitsInContext=units, RepresentationContexts=[self.context])
        site = self.frame(origin, x=(np.cos(self.turn), np.sin(self.turn), 0))
        self.site = self.file.createIfcLocalPlacement(None, site)

    def root(self, kind, **attributes):
        return self.file.create_entity(kind, GlobalId=ifcopenshell.guid.new(), **attributes)

    def world(self, x, y):
        """A point of the site's plan in the model's coordinates."""
        point = complex(x, y) * np.exp(1j * self.turn)
        return (self.origin[0] + point.real, self.origin[1] + point.imag)

    def point(self, at):
        return self.file.createIfcCartesianPoint([float(c) / self.metres for c in at])

    def frame(self, at=(0, 0, 0), z=(0, 0, 1), x=(1, 0, 0)):
        axes = (self.file.createIfcDirection([float(c) for c in axis]) for axis in (z, x))
        return self.file.createIfcAxis2Placement3D(self.point(at), *axes)

    def box(self, low, high, frame=None):
        corners = [self.point(p) for p in (low[:2], (high[0], low[1]), high[:2], (low[0], high[1]))]
        profile = self.file.createIfcArbitraryClosedProfileDef(
            "AREA", None, self.file.createIfcPolyline([*corners, corners[0]])
        )
        up = self.file.createIfcDirection([0.0, 0.0, 1.0])
        depth = (high[2] - low[2]) / self.metres
        return self.file.createIfcExtrudedAreaSolid(profile, frame or self.frame((0, 0, low[2])), up, depth)

    def body(self, items, kind="SweptSolid"):
        return self.file.createIfcShapeRepresentation(self.context, "Body", kind, items)

    def element(self, kind, items, material=None, frame=None, mapped=False, **attributes):
        body = self.body(items)
        if mapped:
            target = self.file.createIfcCartesianTransformationOperator3D(None, None, self.point((0, 0, 0)))
            source = self.file.createIfcRepresentationMap(self.frame(), body)
            body = self.body([self.file.createIfcMappedItem(source, target)], "MappedRepresentation")
        made = self.root(
            kind,
            ObjectPlacement=self.file.createIfcLocalPlacement(self.site, frame or self.frame()),
            Representation=self.file.createIfcProductDefinitionShape(None, None, [body]),
            **attributes,
        )
        if material is not None:
            material = self.material(material) if isinstance(material, str) else material
            self.root("IfcRelAssociatesMaterial", RelatedObjects=[made], RelatingMaterial=material)
        return made

    def material(self, name, conductivity=None):
        if name not in self.materials:
            self.materials[name] = self.file.createIfcMaterial(name)
        made = self.materials[name]
        if conductivity and self.file.schema == "IFC2X3":
            self.file.createIfcThermalMaterialProperties(made, ThermalConductivity=conductivity)
        elif conductivity:
            value = self.file.createIfcThermalConductivityMeasure(conductivity)
            single = self.file.createIfcPropertySingleValue("ThermalConductivity", None, value)
            self.file.createIfcMaterialProperties("Pset_MaterialThermal", None, [single], made)
        return made

    def layers(self, layers, axis="AXIS2", sense="POSITIVE", offset=0.0):
        made = [self.file.createIfcMaterialLayer(n and self.material(n), d / self.metres) for n, d in layers]
        own = self.file.createIfcMaterialLayerSet(made)
        return self.file.createIfcMaterialLayerSetUsage(own, axis, sense, offset / self.metres) if axis else own

    def opening(self, element, low, high):
        hole = self.element("IfcOpeningElement", [self.box(low, high)])
        self.root("IfcRelVoidsElement", RelatingBuildingElement=element, RelatedOpeningElement=hole)

    def save(self):
        self.file.write(str(self.path))
        return self.path

    def house(self):
        """Two storeys, 8 m by 5 m within, insulated outside."""
        wall = [("Concrete", 0.2), ("EPS", 0.15)]
        for at, x, length in (
            ((8, 0), (-1, 0), 8),
            ((0, 5), (1, 0), 8),
            ((0, -0.35), (0, 1), 5.7),
            ((8, 5.35), (0, -1), 5.7),
        ):
            box = self.box((0, 0, -0.2), (length, 0.35, 5.6))
            self.element("IfcWall", [box], self.layers(wall), self.frame((*at, 0), x=(*x, 0)))
        for level in (-0.2, 2.6, 5.4):
            self.element("IfcSlab", [self.box((0, 0, level), (8, 5, level + 0.2))], "Concrete")
        self.element("IfcSlab", [self.box((-0.35, -0.35, 5.6), (8.35, 5.35, 5.8))], "EPS", PredefinedType="ROOF")
        return self.save()
