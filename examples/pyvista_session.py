"""A detail in PyVista, with no import of coldbridge: where on the wall can mould grow?"""

from pathlib import Path

import pyvista

grid = pyvista.read(Path(__file__).with_name("balcony.toml"))  # reads and solves

surface = grid.coldbridge.surface("inside")
lowest = surface["f_rsi"].min()
at_risk = grid.coldbridge.mould_area("inside", humidity=0.5)
print(f"psi = {grid.coldbridge.result['psi']['external']['value']:.3f} W/(m K), f_Rsi = {lowest:.3f}")
print(f"At 50 % humidity, mould can grow on {at_risk:.2f} m2 for each metre of the balcony.")

if __name__ == "__main__":
    plotter = grid.coldbridge.plot(show=False)
    plotter.add_mesh(grid.coldbridge.heat_flow_lines(), color="white", line_width=2)
    plotter.add_mesh(grid.coldbridge.mould("inside", humidity=0.5), color="green", line_width=8)
    plotter.show()
