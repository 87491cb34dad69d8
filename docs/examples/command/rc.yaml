params:
  r_kohm: [1, 2.2, 4.7]
  c_nf: [100, 220]
templates: [rc.cir]
outputs:
  half_s: {pattern: '^half_s\s*=\s*(\S+)', unit: s}
keep: [stdout, rc.cir]
metrics:
  half_us: half_s * 1e6
  formula_us: r_kohm * c_nf * log(2)
