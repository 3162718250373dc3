import sys

from jordan_fast._cli import main

sys.exit(main())
