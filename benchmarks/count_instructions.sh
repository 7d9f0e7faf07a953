#!/usr/bin/env bash
# Instructions for a point on 64-bit Arm, from qemu's trace: a run with 2,048 points, less one with 0.
# Needs Debian's gcc-aarch64-linux-gnu and qemu-user.
set -euo pipefail
cd "$(dirname "$0")/../polyaaeppli_scipy/_kernels/c"
program=$(mktemp)
trap 'rm "$program"' EXIT
aarch64-linux-gnu-gcc -std=c11 -O3 -ffp-contract=off -fno-math-errno -static -I . -o "$program" \
    ../../../benchmarks/count_instructions.c loops/{arrays,table}.c math/*.c vector/*baseline.c -lm

traced() {
    qemu-aarch64 -singlestep -d exec,nochain "$program" "$@" 2>&1 | wc -l
}

for rates in "0.1 20" "20 1e3" "1e3 1e9"; do
    read -r -a range <<<"$rates"
    for name in logpmf sf ppf; do
        work=$(($(traced "$name" "${range[@]}" 2048) - $(traced "$name" "${range[@]}" 0)))
        echo "lam ${range[0]} to ${range[1]}, $name: $((work / 2048))"
    done
done
