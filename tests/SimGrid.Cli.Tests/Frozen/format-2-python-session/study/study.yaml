# Written by simgrid.run_study, which writes it anew at each call.
edition: 2
name: "format-2-python-session"
seed: 1
replications: 3
data:
  script: "data-generator.py"
grid:
  n: [5, 20]
methods:
  boot:
    script: "method-boot.py"
