from ecolsp.cli.process import start

raise SystemExit(start())
