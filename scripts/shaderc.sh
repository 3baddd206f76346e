# Makes Debian's shaderc linkable from Rust, and exports SHADERC_LIB_DIR. Source it.
#
# The shared library has undefined glslang symbols, and a build from source takes many minutes.
# One archive merged from the static ones, alone in a folder, links in seconds.

SHADERC_PACKAGES=(g++ libshaderc-dev glslang-dev spirv-tools)

prepare_shaderc() {
    [[ -z ${SHADERC_LIB_DIR-} ]] || return 0
    local folder=$PWD/target/shaderc system=/usr/lib/$(gcc -print-multiarch) name
    # Elsewhere, the shaderc crate looks for the Vulkan SDK, or builds from source.
    [[ -f $system/libshaderc_combined.a ]] || return 0
    if [[ ! -f $folder/libshaderc_combined.a ]]; then
        mkdir -p "$folder"
        (
            cd "$folder"
            {
                echo "CREATE merged.tmp"
                for name in shaderc_combined glslang MachineIndependent GenericCodeGen OSDependent \
                    OGLCompiler HLSL SPIRV SPIRV-Tools-opt SPIRV-Tools; do
                    # Later releases of glslang have fewer archives.
                    [[ ! -f $system/lib$name.a ]] || echo "ADDLIB $system/lib$name.a"
                done
                printf 'SAVE\nEND\n'
            } | ar -M
            mv merged.tmp libshaderc_combined.a
        )
        # shaderc-sys does not notice the variable, so an earlier build of it must go.
        cargo clean --quiet --package shaderc-sys
        cargo clean --quiet --package shaderc-sys --release
    fi
    export SHADERC_LIB_DIR=$folder
}
