#!/bin/bash
# Renders through a real Slurm, and checks the merged picture against a single render. From the top folder:
#   sudo tools/slurm/with-one-node.sh tests/slurm/run.sh
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
export PENUMBRA=${PENUMBRA:-$root/build/penumbra}
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

picture=(saturn --size 160x90 --spp 96 --set "camera.target=[0, 0, 0]")
merge_job=$("$root/tools/slurm/submit.sh" 4 "merged picture.exr" "${picture[@]}")
for _ in {1..300}; do
    [[ -n $(squeue --noheader) ]] || break
    sleep 1
done
tail -n 1 ./*.parts/*.log
scontrol show job "$merge_job" | grep "JobState=COMPLETED"

"$PENUMBRA" render "${picture[@]}" -o single.exr
"$PENUMBRA" diff single.exr "merged picture.exr" --json | python3 -c '
import json, sys
rmse = json.load(sys.stdin)["rmse"]
print("RMSE against the single render:", rmse)
sys.exit(not rmse < 1e-6)'
