/** The same three patterns for `gates` in each format that can hold them. */
export const GATE_SAMPLES = {
  rows: '# a b c  y z\n110 11\n0X1 11\n* the last\n100 01\n',
  test: `* Name of circuit: gates
* Primary inputs :
  c a
  b
* Primary outputs:
  y z

* Test patterns and fault free responses:
   1: 011 11
   2: 10x 11
   3: 010 01
`,
  csv: 'z,c,b,a,y\n1,0,1,1,1\n1,1,X,0,1\n1,0,0,1,0\n',
  json: '{"columns": ["c", "b", "a", "y/PO", "z"], "patterns": ["01111", [1, null, 0, true, "1"], "00101"]}',
  tessent: `// made by hand
ASCII_PATTERN_FILE_VERSION = 3;
SETUP =
  declare input bus "PI" = "/a", "/b",
    "/c";
  declare output bus "PO" = "/y", "/z";
end;
SCAN_TEST =
  pattern = 0; force "PI" "1\\
     10" 0; measure "PO" "11" 1;
  pattern = 1; force "PI" "0X1" 0; measure "PO" "11" 1;
  pattern = 2; force "PI" "100" 0; measure "PO" "01" 1;
end;
`,
  stil: `STIL 1.0;
Signals { a In; b In; c In; y Out; z Out; vdd Supply; }
SignalGroups { ins = 'a+b+c'; outs = 'y+z'; }
Timing { WaveformTable t { Period '10ns'; Waveforms {
  ins { 01N { '0ns' D/U/N; } }
  outs { LHX { '0ns' X; '9ns' L/H/X; } }
} } }
Pattern p { W t;
  V { ins=110; outs=HH; }
  V { ins=0N1; }
  V { ins=100; y=L; }
}
`,
  vcd: `$timescale 1ns $end
$scope module tb $end $scope module dut $end
$var wire 1 ! a $end $var wire 1 " b $end $var wire 1 # c $end
$var wire 1 $ y $end $var wire 1 % z $end $var wire 1 & clk $end $var real 64 ' t $end
$upscope $end $upscope $end
$enddefinitions $end
#0 $dumpvars 1! 1" 0# 1$ 1% 0& r0.5 ' $end
#5 0! x" 1& 1#
#10 0&
#15 1&
#20 0& 1! 0" 0# 0$
#25 1&
`,
};

/** For `scanDesign`: a basic pattern, one with a launch, and one that pulses the reset. */
export const SCAN_STIL = `STIL 1.0 { Design 2005; }
Header { Title "sample"; History { Ann {* a } and a ; *} } }
Signals {
  "clk" In; "rstn" In; "se" In; "si1" In { ScanIn; } "si2" In { ScanIn; } "a"[1..0] In;
  "y" Out; "so1" Out { ScanOut; } "so2" Out { ScanOut; }
}
SignalGroups {
  "_pi" = '"clk" + "rstn" + "se" + "si1" + "si2" + "a"[1..0]'; // 7 signals
  "_po" = '"y" + "so1" + "so2"';
  "_si" = '"si1" + "si2"' { ScanIn; }
  "_so" = '"_po" - ("y")' { ScanOut; }
}
Timing { WaveformTable "wft" { Period '100ns'; Waveforms {
  "_pi" { 01N { '0ns' D/U/N; } }
  "_po" { LHXT { '0ns' X; '40ns' L/H/X/T; } }
  "clk" { P { '0ns' D; '45ns' U; '55ns' D; } }
  "rstn" { P { '0ns' U; '45ns' D; '55ns' U; } }
} } }
ScanStructures {
  ScanChain "one" { ScanLength 3; ScanIn "si1"; ScanOut "so1"; ScanInversion 1;
    ScanCells "top.r0.SI" ! "top.\\r[1] .SI" ! "top.r2.SI" ! ; }
  ScanChain "two" { ScanLength 1; ScanIn "si2"; ScanOut "so2"; ScanCells "top.sub.r3.SI"; }
}
PatternBurst "burst" { PatList { "main" { } } }
PatternExec { PatternBurst "burst"; }
Procedures {
  "load_unload" { W "wft"; C { "_pi"=011\\r4 N; "_po"=XXX; }
    V { "_so"=##; }
    Shift { V { "_si"=##; "_so"=##; "clk"=P; } }
  }
  "capture" { W "wft"; C { "_po"=\\r3 X; } V { "_pi"=\\r7 #; "_po"=###; } }
}
MacroDefs { "test_setup" { W "wft"; V { "clk"=0; "rstn"=P; } V { "rstn"=1; } } }
Pattern "main" {
  W "wft"; Macro "test_setup";
  "pattern 0": Call "load_unload" { "si1"=001; "si2"=NN1; }
  Call "capture" { "_pi"=P100011; "_po"=HHH; }
  "pattern 1": Call "load_unload" { "so1"=HHL; "so2"=HXX; "si1"=110; "si2"=NN0; }
  Call "capture" { "_pi"=P100010; }
  Call "capture" { "_pi"=P100001; "_po"=LXL; }
  "pattern 2": Call "load_unload" { "so1"=HLL; "so2"=HXX; "si1"=111; "si2"=NN1; }
  Call "capture" { "_pi"=0P00000; "_po"=LLH; }
  Call "load_unload" { "so1"=HLH; "so2"=LXX; }
}
`;

/** The same three patterns. */
export const SCAN_TESSENT = `SETUP =
  declare input bus "PI" = "/clk", "/rstn", "/se", "/si1", "/si2", "/a[1]", "/a[0]";
  declare output bus "PO" = "/y", "/so1", "/so2";
  clock "/clk" = off_state = 0; pulse_width = 1; end;
  clock "/rstn" = off_state = 1; pulse_width = 1; end;
  scan_group "grp1" =
    scan_chain "one" = scan_in = "/si1"; scan_out = "/so1"; length = 3; end;
    scan_chain "two" = scan_in = "/si2"; scan_out = "/so2"; length = 1; end;
    procedure shift "grp1_load_shift" = force_sci "one" 0; force "/clk" 1 1; force "/clk" 0 2; end;
    procedure load "grp1_load" = force "/se" 1 0; apply "grp1_load_shift" 3 1; end;
    procedure unload "grp1_unload" = force "/se" 1 0; end;
  end;
end;
CHAIN_TEST =
  pattern = 0;
  apply "grp1_load" 0 = chain "one" = "001"; end;
  apply "grp1_unload" 1 = chain "one" = "110"; end;
end;
SCAN_TEST =
  pattern = 0;
  apply "grp1_load" 0 = chain "one" = "001"; chain "two" = "XX1"; end;
  force "PI" "0100011" 1; measure "PO" "111" 2; pulse "/clk" 3;
  apply "grp1_unload" 4 = chain "one" = "110"; chain "two" = "1XX"; end;
  pattern = 1 clock_sequential;
  apply "grp1_load" 0 = chain "one" = "110"; chain "two" = "XX0"; end;
  force "PI" "0100010" 1; pulse "/clk" 2;
  force "PI" "0100001" 3; measure "PO" "0X0" 4; pulse "/clk" 5;
  apply "grp1_unload" 6 = chain "one" = "100"; chain "two" = "1XX"; end;
  pattern = 2;
  apply "grp1_load" 0 = chain "one" = "111"; chain "two" = "XX1"; end;
  force "PI" "0100000" 1; measure "PO" "001" 2; pulse "/rstn" 3;
  apply "grp1_unload" 4 = chain "one" = "101"; chain "two" = "0XX"; end;
end;
SCAN_CELLS =
  scan_group "grp1" =
    scan_chain "one" =
      scan_cell = 0 MASTER FTFF "/r2" "" "SI" "Q";
      scan_cell = 1 MASTER TTFT "/r[1]" "" "SI" "QN";
      scan_cell = 2 MASTER FTFF "/r0" "" "SI" "Q";
    end;
  end;
end;
`;

/** The first of them. */
export const SCAN_FAN = `rstn a[1] a[0] |
r0 r[1] r2 sub/r3 |
y
BASIC_SCAN
_num_of_pattern_1
_pattern_1 111 |  | 1101 |  | 1 |  | 1101
`;

/** For `scanDesign`, cycle by cycle. The reset comes and goes between two edges. */
export const EXTENDED_VCD = `$scope module tb $end $scope module dut $end
$var port 1 <0 clk $end $var port 1 <1 rstn $end $var port 1 <2 se $end
$var port [1:0] <3 a $end $var port 1 <4 y $end $var port 1 <5 so1 $end
$upscope $end $upscope $end $enddefinitions $end
#0 $dumpports pD 6 0 <0 pU 0 6 <1 pD 6 0 <2 pUD 06 60 <3 pX 6 6 <4 pX 6 6 <5 $end
#1 pD 6 0 <1 pL 6 0 <4 pH 0 6 <5
#2 pU 0 6 <1
#5 pU 0 6 <0
#10 pD 6 0 <0 pUU 00 66 <3
#15 pU 0 6 <0
$vcdclose #20 $end
`;

/** Input bus a[2:0] and scalar b; outputs y[1:0] and z. */
export const FAULT_JSON = JSON.stringify({
  inputs: [
    { name: 'a', from: 2, to: 0 },
    { name: 'b', from: 0, to: 0 },
  ],
  outputs: [
    { name: 'y', from: 1, to: 0 },
    { name: 'z', from: 0, to: 0 },
  ],
  coverageList: [
    {
      vector: [
        ['+', 6],
        ['+', 1],
      ],
      goldenOutput: '6',
    },
    { vector: [['+', 1], ['+']], goldenOutput: '1' },
  ],
});
