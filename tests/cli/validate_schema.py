"""Usage: validate_schema.py SCHEMA.json PIPELINE.yaml..."""

import json
import sys
from pathlib import Path

import jsonschema
import yaml

schema = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
for name in sys.argv[2:]:
    jsonschema.validate(yaml.safe_load(Path(name).read_text(encoding="utf-8")), schema)
