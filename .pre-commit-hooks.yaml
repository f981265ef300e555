- id: ecolsp-check
  name: ecolsp check
  description: Find the mistakes in Josh, EcoMod and TBSL models.
  entry: ecolsp check --force-exclude
  language: python
  files: (?i)\.(josh|jshc|ecomod|eco|tbsl)$
  require_serial: true

- id: ecolsp-format
  name: ecolsp format
  description: Lay Josh, EcoMod and TBSL models out in the standard way.
  entry: ecolsp format --force-exclude
  language: python
  files: (?i)\.(josh|jshc|ecomod|eco|tbsl)$
  require_serial: true
