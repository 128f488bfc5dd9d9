"""Checks resources strictly against Kubernetes's own schemas, and prints what is wrong with them."""

import json
import sys
from pathlib import Path

from kubernetes_validate import ValidationError, validate

VERSIONS = ["1.31", "1.37"]

faults = []
for resource in json.loads(Path(sys.argv[1]).read_text()):
    for version in VERSIONS:
        try:
            validate(resource, version, strict=True)
        except ValidationError as error:
            faults.append(f"{resource['kind']} on {version}: {error.message}")
print(json.dumps(faults))
