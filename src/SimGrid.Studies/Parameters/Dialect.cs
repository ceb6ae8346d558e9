using SimGrid.Inputs.Messages;
using SimGrid.Scripts;

namespace SimGrid.Studies.Parameters;

/// <summary>The edition that a study is read by, and who is told where its writer may have meant something else.</summary>
internal sealed record Dialect(Edition Edition, Action<Problem> Warn)
{
    public bool IsFirst => Edition == Edition.First;
}
