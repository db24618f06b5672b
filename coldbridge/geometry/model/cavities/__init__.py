"""Air cavities: how they are divided and measured, and the conductivity that stands for each piece."""
