#!/usr/bin/env python
from forexweb.cli import main

if __name__ == "__main__":
    main()
