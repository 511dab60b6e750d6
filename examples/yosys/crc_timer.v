// Takes a CRC-8 over a burst of bytes whose length is loaded beforehand.
module crc_timer (
  input            clk,
  input            reset_n,
  input            load,
  input      [7:0] data,
  output reg [7:0] crc,
  output           done
);
  reg [7:0] left;
  assign done = left == 0;

  function [7:0] next_crc(input [7:0] start);
    integer step;
    begin
      next_crc = start;
      for (step = 0; step < 8; step = step + 1)
        next_crc = (next_crc << 1) ^ (next_crc[7] ? 8'h07 : 8'h00);
    end
  endfunction

  always @(posedge clk or negedge reset_n)
    if (!reset_n) begin
      left <= 0;
      crc  <= 0;
    end else if (load) begin
      left <= data;
      crc  <= 0;
    end else if (!done) begin
      left <= left - 1;
      crc  <= next_crc(crc ^ data);
    end
endmodule
