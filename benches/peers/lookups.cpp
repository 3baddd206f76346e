// Draws a homography with OpenImageIO's TextureSystem on all cores, and prints the milliseconds
// of each timed round. Usage: lookups TEXTURE OUT WIDTH HEIGHT M00 ... M22 (pixels to texels).
#include <OpenImageIO/imagebuf.h>
#include <OpenImageIO/sysutil.h>
#include <OpenImageIO/texture.h>

#include <atomic>
#include <chrono>
#include <cstdio>
#include <thread>
#include <vector>

using namespace OIIO;

constexpr int ROUNDS = 9;

int main(int argc, char **argv) {
    if (argc != 14) return 2;
    const ustring name(argv[1]);
    const int width = std::stoi(argv[3]), height = std::stoi(argv[4]);
    auto system = TextureSystem::create();
    ImageSpec spec;
    if (!system->get_imagespec(name, 0, spec)) {
        std::fprintf(stderr, "%s\n", system->geterror().c_str());
        return 1;
    }
    // Rows that give U, V and their divisor.
    double m[3][3];
    const double scale[3] = {1.0 / spec.width, 1.0 / spec.height, 1.0};
    for (int i = 0; i < 9; i++) m[i / 3][i % 3] = std::stod(argv[5 + i]) * scale[i / 3];

    auto handle = system->get_texture_handle(name);
    std::vector<float> pixels(size_t(width) * height * 3);
    std::atomic<int> next_row;
    auto draw_rows = [&] {
        auto thread = system->get_perthread_info();
        TextureOpt options;
        options.swrap = options.twrap = TextureOpt::WrapPeriodic;
        for (int y; (y = next_row++) < height;) {
            for (int x = 0; x < width; x++) {
                auto row = [&](int r) { return m[r][0] * (x + 0.5) + m[r][1] * (y + 0.5) + m[r][2]; };
                const double w = 1.0 / row(2), u = row(0) * w, v = row(1) * w;
                system->texture(handle, thread, options, u, v,
                                (m[0][0] - u * m[2][0]) * w, (m[1][0] - v * m[2][0]) * w,
                                (m[0][1] - u * m[2][1]) * w, (m[1][1] - v * m[2][1]) * w,
                                3, &pixels[(size_t(y) * width + x) * 3]);
            }
        }
    };
    // Round 0 only fills the tile cache.
    for (int round = 0; round <= ROUNDS; round++) {
        next_row = 0;
        const auto start = std::chrono::steady_clock::now();
        std::vector<std::thread> threads(Sysutil::hardware_concurrency());
        for (auto &thread : threads) thread = std::thread(draw_rows);
        for (auto &thread : threads) thread.join();
        const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
        if (round > 0) std::printf("%f\n", took.count());
    }
    return ImageBuf(ImageSpec(width, height, 3, TypeFloat), pixels.data()).write(argv[2]) ? 0 : 1;
}
