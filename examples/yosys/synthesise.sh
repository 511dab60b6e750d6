#!/bin/sh
# Maps crc_timer.v to the cells of a Liberty file, and prints the netlist.
# Usage: examples/yosys/synthesise.sh LIBERTY > netlist.v
set -eu
liberty=${1:?Give the path of a Liberty file, such as sky130_fd_sc_hd__tt_025C_1v80.lib}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
gzip -cdf "$liberty" > "$work/cells.lib"
cp "$(dirname "$0")/crc_timer.v" "$work"
cd "$work"
yosys -q -w 'unsupported expression' -p '
  read_verilog crc_timer.v
  synth -flatten -top crc_timer
  dfflibmap -liberty cells.lib
  abc -liberty cells.lib
  opt_clean -purge
  write_verilog -noexpr -noattr netlist.v
' >&2
cat netlist.v
