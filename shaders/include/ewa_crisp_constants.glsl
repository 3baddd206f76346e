// The fitted constants of tf_ewa_crisp. A vec2 has one value for box mips and one for tent mips.

// The level is the log2 of the minor axis plus a bias. For each octave of anisotropy it leans coarser, and the ring's further.
const vec2 tf_crisp_lod_bias = vec2(0.183, 0.084);
const vec2 tf_crisp_lod_lean = vec2(0.380, 0.297);
const vec2 tf_crisp_ring_lean = vec2(0.430, 0.365);
// The zigzag's step, its reach and its half width. Each is so many axes, plus so many of the level's texels.
const vec2 tf_crisp_step = vec2(0.125, 0.136);
const vec2 tf_crisp_step_per_texel = vec2(0.083, 0.079);
const vec2 tf_crisp_step_most = vec2(0.705, 0.757);
const vec2 tf_crisp_reach = vec2(1.046, 1.052);
const vec2 tf_crisp_reach_per_texel = vec2(-0.256, -0.330);
const vec2 tf_crisp_side = vec2(0.423, 0.397);
const vec2 tf_crisp_side_per_texel = vec2(-0.248, -0.246);
// On a round footprint the first two pairs become a turned square: the first moves out and loses weight.
const vec2 tf_crisp_first_out = vec2(0.731, 0.769);
const vec2 tf_crisp_first_loss = vec2(5.011, 4.697);
// The ring's radius, in axes. Its pair on the minor axis gains weight as the footprint grows rounder than the onset.
const vec2 tf_crisp_ring_radius = vec2(1.721, 1.697);
const vec2 tf_crisp_flank_onset = vec2(0.800, 0.800);
// How strongly to sharpen. A round footprint takes more, and so does a level whose texels are wide beside it.
const vec2 tf_crisp_strength = vec2(0.062, 0.031);
const vec2 tf_crisp_strength_round = vec2(0.182, 0.238);
const vec2 tf_crisp_strength_coarse = vec2(0.080, 0.111);
// The share of that which is lost for each level that the ring lacks.
const float tf_crisp_strength_fade = 0.450;
// The scatter's half length and half width, in axes, how it narrows to its ends, and the weight that its sides lose.
const float tf_crisp_scatter_length = 1.000;
const float tf_crisp_scatter_width = 0.950;
const float tf_crisp_scatter_taper = 0.334;
const float tf_crisp_scatter_falloff = 0.750;
// Its pairs for each texel of the major axis: so many for each texel of the minor one, and so many more.
const float tf_crisp_scatter_density = 0.580;
const float tf_crisp_scatter_base = 0.430;
// Where its first pair lies across it, from 0 to 1.
const float tf_crisp_scatter_start = 0.525;
