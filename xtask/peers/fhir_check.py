"""Reads a bundle with two FHIR libraries, and prints the step counts that they find in it."""

import json
import sys
from pathlib import Path

from fhir.resources.R4B.bundle import Bundle as R4BBundle
from fhirclient.models.bundle import Bundle as R4Bundle


def main(path: Path) -> None:
    text = path.read_text(encoding="utf-8")
    # fhirclient checks the structure of R4 itself. fhir.resources also checks each primitive's
    # format, against R4B, in which these resources are unchanged.
    R4BBundle.model_validate_json(text)
    entries = R4Bundle(json.loads(text), strict=True).entry
    urls = [entry.fullUrl for entry in entries]
    observations = [entry.resource for entry in entries[1:]]
    if len(set(urls)) != len(urls) or any(o.subject.reference != urls[0] for o in observations):
        sys.exit("an address is repeated, or an observation is not the patient's")
    counts = [o.valueQuantity.value for o in observations if o.code.coding[0].code == "55423-8"]
    print(json.dumps([int(count) for count in counts]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
