using SimGrid.Scripts.Data;

namespace SimGrid.Scripts.Calling;

/// <summary>A scenario as scripts know it.</summary>
/// <param name="Key">Tells it from the study's other scenarios.</param>
/// <param name="PrepareSeed">Seeds the <c>prepare</c> of a script, which has been loaded.</param>
/// <param name="Generator">The script that generates its data; null if they come from a built-in generator or a file.</param>
public sealed record ScriptScenario(
    UInt128 Key, Func<Script, UInt128> PrepareSeed, ScriptParameters Parameters, Script? Generator)
{
    /// <summary>
    /// The name of the response in a draw's data: as the generator returned them if they are held, or as a table.
    /// </summary>
    internal string ResponseOf(Draw draw, bool isHeld) =>
        isHeld ? Parameters.ColumnIn("response") : FoldRows.Of(draw.Sample!.Data).Response!.Name;
}
