"""Runs Python scripts for SimGrid."""

if __name__ == "__main__":
    from simgrid_host import requests

    requests.serve()
