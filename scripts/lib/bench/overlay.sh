# shellcheck shell=bash
# What --overlay costs a large write, in time and in memory.

# Both write into holes, as an overlay's file starts empty.
write_gibibyte() { # SAMPLE MOUNT_OPTION...
  mbrfs create empty.img --size 1025M
  mbrfs write empty.img table , 2>/dev/null
  mbrfs mount "${@:2}" empty.img mnt 2>/dev/null
  require_mounted mnt/part1
  # A virtual machine gives idle memory back, and touching it again would take most of the time.
  cat source source >ballast
  rm ballast
  timed "$1" 1 dd if=source of=mnt/part1 bs=1M conv=notrunc
  cmp source mnt/part1 || die "the partition differs from what was written"
  record "$1.memory" \
    "$(awk '/^VmHWM/ { print $2 * 1024 / 1e6 }' "/proc/$(<mnt/.mbrfs-pid)/status")"
  mbrfs unmount mnt 2>/dev/null
  rm empty.img
}

bench_overlay() {
  local round
  head -c 1G /dev/urandom >source
  sync source
  for ((round = 0; round < ${rounds:?}; round++)); do
    write_gibibyte write.plain
    write_gibibyte write.overlay --overlay
  done
  row_faster 'Write 1 GiB with --overlay' write.overlay write.plain without
  row 'Peak memory, writing and reading it' "$(shown write.overlay.memory MB)" '100 MB' \
    "$(median write.overlay.memory) / 100" 'times as much'
  rm source
}
