"""``python -m coldbridge``."""

from coldbridge.plugin.cli import main

if __name__ == "__main__":
    main()
