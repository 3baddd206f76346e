// The fitted constants of tf_ewa_crisp. A vec2 has one value for box mips and one for tent mips.

// The level is the log2 of the minor axis plus a bias. For each octave of anisotropy it leans coarser, and the ring's further.
const vec2 tf_crisp_lod_bias = vec2(0.143, 0.101);
const vec2 tf_crisp_lod_lean = vec2(0.327, 0.290);
const vec2 tf_crisp_ring_lean = vec2(0.352, 0.302);
// The zigzag's step, its reach and its half width. Each is so many axes, plus so many of the level's texels.
const vec2 tf_crisp_step = vec2(0.091, 0.131);
const vec2 tf_crisp_step_per_texel = vec2(0.165, 0.102);
const vec2 tf_crisp_step_most = vec2(0.686, 0.782);
const vec2 tf_crisp_reach = vec2(1.047, 1.020);
const vec2 tf_crisp_reach_per_texel = vec2(-0.234, -0.237);
const vec2 tf_crisp_side = vec2(0.415, 0.440);
const vec2 tf_crisp_side_per_texel = vec2(-0.254, -0.293);
// On a round footprint the first two pairs become a turned square: the first moves out and loses weight.
const vec2 tf_crisp_first_out = vec2(0.688, 0.829);
const vec2 tf_crisp_first_loss = vec2(3.628, 4.674);
// The ring's radius, in axes. Its pair on the minor axis gains weight as the footprint grows rounder than the onset.
const vec2 tf_crisp_ring_radius = vec2(1.694, 1.709);
const vec2 tf_crisp_flank_onset = vec2(0.897, 0.796);
const vec2 tf_crisp_flank_gain = vec2(1.632, 1.800);
// How strongly to sharpen. A round footprint takes more, and so does a level whose texels are wide beside it.
const vec2 tf_crisp_strength = vec2(0.064, 0.156);
const vec2 tf_crisp_strength_round = vec2(0.102, 0.145);
const vec2 tf_crisp_strength_coarse = vec2(0.026, 0.049);
// The share of that which is lost for each level that the ring lacks.
const float tf_crisp_strength_fade = 0.450;
// The scatter's half length and half width, in axes, how it narrows to its ends, and the weight that its sides lose.
const float tf_crisp_scatter_length = 0.871;
const float tf_crisp_scatter_width = 0.937;
const float tf_crisp_scatter_taper = 0.402;
const float tf_crisp_scatter_falloff = 0.604;
// Its pairs for each texel of the major axis: so many for each texel of the minor one, and so many more.
const float tf_crisp_scatter_density = 0.500;
const float tf_crisp_scatter_base = 0.571;
// Where its first pair lies across it, from 0 to 1.
const float tf_crisp_scatter_start = 0.530;
