# shellcheck shell=bash
# Timing, medians and table rows for scripts/bench. Samples are files in samples/, a line a round.

die() {
  echo "bench: $1" >&2
  exit 2
}

clean_up() {
  local point
  for point in "${scratch:?}"/{mnt,nbd,qsd}; do
    fusermount -uzq "$point" || true
  done
  jobs -p | xargs -r kill 2>/dev/null || true
  cd /
  rm -rf --one-file-system "$scratch"
}

# A plain file in place of a mount would measure the page cache, and flatter whoever failed.
require_mounted() {
  [[ $(findmnt -nro FSTYPE --target "$1") == fuse* &&
    $(findmnt -nro TARGET --target "$1") == "$scratch"/* ]] || die "$1 is not on a FUSE mount"
}

record() { # SAMPLE VALUE
  mkdir -p samples
  echo "$2" >>"samples/$1"
}

# Records the milliseconds that one of COUNT runs of a command takes.
timed() { # SAMPLE COUNT COMMAND...
  local run start=${EPOCHREALTIME/./}
  for ((run = 0; run < $2; run++)); do
    "${@:3}" >output 2>&1 || die "${*:3} failed: $(<output)"
  done
  local end=${EPOCHREALTIME/./}
  record "$1" "$(calculate "($end - $start) / $2 / 1000")"
}

calculate() { awk "BEGIN { printf \"%${2:-.4f}\", ($1) }"; }

median() {
  sort -g "samples/$1" | awk '{ v[NR] = $1 } END { print (v[int((NR + 1) / 2)] + v[int(NR / 2) + 1]) / 2 }'
}

shown() { # SAMPLE UNIT
  local value
  value=$(median "$1")
  awk "BEGIN { printf $value < 10 ? \"%.1f %s\" : \"%.0f %s\", $value, \"$2\" }"
}

row() { # WORK OURS OTHERS RATIO MEANING
  printf '| %s | %s | %s | %s %s |\n' "$1" "$2" "$3" "$(calculate "$4" .2f)" "$5"
}

row_faster() { # WORK OURS OTHER NAME
  row "$1" "$(shown "$2" ms)" "$4 $(shown "$3" ms)" "$(median "$3") / $(median "$2")" 'times as fast'
}

row_within() { # WORK OURS OTHER NAME
  row "$1" "$(shown "$2" ms)" "$4 $(shown "$3" ms)" "$(median "$2") / $(median "$3")" 'times as long'
}
