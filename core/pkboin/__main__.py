import sys

from pkboin.cli import main

sys.exit(main())
