using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs;

/// <summary>Where a study's files come from: beside the study file, a results folder or a cluster's database.</summary>
/// <param name="Locate">The path to show for a name in the study.</param>
/// <param name="Read">The bytes for a name, which the study gives at a place.</param>
public sealed record InputSource(Func<string, string> Locate, Func<string, Place, byte[]> Read)
{
    public static InputSource Files(Func<string, string> locate) =>
        new(locate, (name, place) => TextFile.ReadBytes(locate(name), InputLimits.DataBytes, place));
}
