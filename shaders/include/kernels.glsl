// Kernels, and random numbers.

// The Mitchell-Netravali family at a distance of 0 to 2.
float tf_cubic(float x, float b, float c) {
    float near = ((12.0 - 9.0 * b - 6.0 * c) * x + (12.0 * b + 6.0 * c - 18.0)) * x * x + 6.0 - 2.0 * b;
    float rest = max(2.0 - x, 0.0);
    float far = ((b + 6.0 * c) * rest - 6.0 * c) * rest * rest;
    return (x < 1.0 ? near : far) / 6.0;
}

// The third zero of jinc.
const float tf_lanczos_radius = 3.2383155;

// jinc(r) * jinc(r * first zero / third zero), as a polynomial in the squared radius.
float tf_jinc_lanczos(float squared) {
    float x = squared * (2.0 / (tf_lanczos_radius * tf_lanczos_radius)) - 1.0;
    const float terms[] = float[](-0.006529, 0.022412, -0.063697, 0.156358, -0.256772,
                                  0.228764, -0.011827, -0.162309, 0.088780, 0.004729);
    float sum = 0.0;
    for (int i = 0; i < terms.length(); i++) sum = sum * x + terms[i];
    return sum * (1.0 - x);
}

// The weight of tf_ewa_classic, or of a kernel of tf_ewa_sharp.
const int tf_kernel_heckbert = -1;

float tf_radius(int kernel) {
    return kernel == tf_kernel_heckbert ? 1.0 : kernel == tf_kernel_lanczos ? tf_lanczos_radius : 2.0;
}

float tf_radial(int kernel, float squared) {
    float radius = tf_radius(kernel);
    squared = min(squared, radius * radius);
    if (kernel == tf_kernel_heckbert) return exp(-2.0 * squared) - exp(-2.0);
    if (kernel == tf_kernel_lanczos) return tf_jinc_lanczos(squared);
    float b = kernel == tf_kernel_mitchell ? 1.0 / 3.0 : 0.37821576;
    return tf_cubic(sqrt(squared), b, 0.5 * (1.0 - b));
}

// One round of PCG.
uint tf_hash(uint value) {
    uint state = value * 747796405u + 2891336453u;
    uint word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (word >> 22u) ^ word;
}

// Two numbers from 0 up to 1.
vec2 tf_random(inout uint state) {
    state = tf_hash(state);
    return (vec2(state >> 16u, state & 0xffffu) + 0.5) / 65536.0;
}
