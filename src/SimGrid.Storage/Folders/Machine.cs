using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace SimGrid.Storage.Folders;

/// <summary>Where fits ran. Numbers are bit-identical for one build on one family of processors.</summary>
public sealed record Machine(string Name, string Build, string Processor, string System)
{
    /// <summary>The version, and after a plus sign the commit.</summary>
    public static string ThisBuild { get; } =
        typeof(Machine).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static Machine This { get; } = new(
        Environment.MachineName,
        ThisBuild,
        $"{RuntimeInformation.ProcessArchitecture}{VectorInstructions()}",
        $"{RuntimeInformation.OSDescription}; {RuntimeInformation.FrameworkDescription}");

    private static string VectorInstructions()
    {
        if (Avx512F.IsSupported)
        {
            return " AVX-512";
        }

        return Avx2.IsSupported ? " AVX2" : "";
    }
}
