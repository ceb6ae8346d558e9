using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace SimGrid.Storage.Folders;

/// <summary>Where fits ran. Numbers are bit-identical for one build, one family of processors and one C library.</summary>
/// <param name="Processor">The family, and then the fingerprint of its maths, which format 1 lacks.</param>
public sealed record Machine(string Name, string Build, string Processor, string System)
{
    private const string BeforeMaths = ", maths ";

    /// <summary>The version, and after a plus sign the commit.</summary>
    public static string ThisBuild { get; } =
        typeof(Machine).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static Machine This { get; } = new(
        Environment.MachineName,
        ThisBuild,
        $"{RuntimeInformation.ProcessArchitecture}{VectorInstructions()}{BeforeMaths}{MathsFingerprint.Compute()}",
        $"{RuntimeInformation.OSDescription}; {RuntimeInformation.FrameworkDescription}");

    /// <summary>The fingerprint of its maths; null if none was recorded.</summary>
    public string? Maths => Processor.Split(BeforeMaths) is [_, var fingerprint] ? fingerprint : null;

    private static string VectorInstructions()
    {
        if (Avx512F.IsSupported)
        {
            return " AVX-512";
        }

        return Avx2.IsSupported ? " AVX2" : "";
    }
}
