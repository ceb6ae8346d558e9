using System.Runtime.Intrinsics.X86;
using System.Text.Json;

namespace SimGrid.Storage.Tests;

[Trait("Tier", "Slow")]
public class MathsFingerprintTests : ProcessWorkspace
{
    private const string Mixture = "machines that round differently";

    [Fact]
    public async Task A_c_library_with_other_routines_is_recorded_and_a_mixture_is_told()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Fma.IsSupported, "Needs glibc on a processor with FMA.");
        (await RunProcess(Ols, "out")).Expect(0);
        Assert.DoesNotContain(Mixture, (await RunProcess(Ols, "out", "--replications", "30")).Error, StringComparison.Ordinal);

        string[] withoutFma = ["env", "GLIBC_TUNABLES=glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2", .. Child.Program];
        (await Child.Run([.. withoutFma, "run", At("out.yaml"), "--out", Out, "--replications", "40"])).Expect(0, Mixture);
        (await SimGrid("summarize", Out)).Expect(0, Mixture);

        var machines = JsonElement.Parse(File.ReadAllText(At("out/manifest.json"))).GetProperty("machines").EnumerateArray();
        Assert.Equal(2, machines.Select(machine => machine.GetProperty("maths").GetString()).Distinct().Count());
    }
}
