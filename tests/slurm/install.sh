#!/usr/bin/env bash
# Install what the one-node Slurm needs, or say what is missing.
set -euo pipefail
PATH="$PATH:/usr/sbin:/sbin"

missing=()
for tool in slurmctld slurmd sbatch munged mungekey ip unshare; do
    command -v "$tool" >/dev/null || missing+=("$tool")
done

if [ "$(id -u)" != 0 ]; then
    echo "make test-slurm needs root, to give Slurm a private network: run it with sudo." >&2
    exit 1
fi
if [ ${#missing[@]} -gt 0 ]; then
    if ! command -v apt-get >/dev/null; then
        echo "Missing: ${missing[*]}. Install Slurm, MUNGE, iproute2 and util-linux." >&2
        exit 1
    fi
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq slurm-wlm munge iproute2 util-linux >/dev/null
fi
if ! unshare --net --mount-proc --pid --kill-child true; then
    echo "This system allows no network, mount and process namespaces, which the test cluster needs." >&2
    exit 1
fi
