#!/usr/bin/env bash
# The stages under Slurm, without study. The arguments go to gen; each task takes BATCH samples:
#     job=$(sbatch --parsable --array=0-9 array.sbatch --shape sphere --size 8)
#     sbatch --dependency=afterok:$job --wrap 'reduce records/*.jsonl --expect 1000 --report report.html'
# Submitting again skips the batches that are there, so use one folder for each setting.
#SBATCH --job-name=periodize
#SBATCH --cpus-per-task=1
#SBATCH --mem=1G
#SBATCH --time=30
set -eu -o pipefail

batch=${BATCH:-100}
first=$((SLURM_ARRAY_TASK_ID * batch))
end=$((first + batch))
records=records/$first-$end.jsonl
threads=--threads=$SLURM_CPUS_PER_TASK # not every cluster binds a job to its cores

mkdir -p records
if [[ ! -e $records ]]; then # the file of -o appears whole or not at all
	gen "$@" --samples "$first:$end" "$threads" | voxelize "$threads" | solve "$threads" -o "$records"
fi
