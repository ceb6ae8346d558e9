# Written by simgrid.run_study, which writes it anew at each call.
edition: 2
name: "format-2-r-session"
seed: 1
replications: 3
data:
  script: "data-generator.R"
grid:
  n: [5, 20]
methods:
  mean:
    script: "method-mean.R"
  boot:
    script: "method-boot.R"
summary:
  script: "own-summary.R"
