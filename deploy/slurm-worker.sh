#!/usr/bin/env bash
# Workers for a cluster with a database, one for each task of a job array. Without a database, use: simgrid run --slurm N
# Set SIMGRID_CLUSTER and SIMGRID_TLS, keep the password in ~/.pgpass, and:
#   sbatch deploy/slurm-worker.sh [--allow-code]
#SBATCH --job-name=simgrid
#SBATCH --array=1-4
#SBATCH --cpus-per-task=16
#SBATCH --mem-per-cpu=1G
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --signal=B:TERM@60
set -euo pipefail
: "${SIMGRID_CLUSTER:?set it to the URL of the database}" "${SIMGRID_TLS:?set it to the folder of certificates}"

# exec, so that the worker itself gets the signal and checkpoints. It picks free ports, so tasks can share a node.
exec simgrid worker --address "${SLURMD_NODENAME:-auto}" --workers "$SLURM_CPUS_PER_TASK" --leave-when-idle 600 "$@"
