using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Interpreters;

/// <summary>How one call ended.</summary>
/// <param name="Remarks">What else the host has to say of it, by name: its error, its warnings, what it saved.</param>
internal sealed record Answer(double Seconds, ScriptValue Value, ScriptValue Remarks)
{
    private static readonly string[] SignsOfMissingFile =
        ["No such file", "No module", "FileNotFoundError", "does not exist in current working", "does not exist or is"];

    /// <summary>Why it failed, if it did.</summary>
    public CallFailure? Failure { get; init; }

    /// <summary>It returned a value that was too large or could not be read.</summary>
    public bool LostValue { get; init; }

    public string[] Warnings => Remarks["warnings"]?.Texts() ?? [];

    public string[] Messages => Remarks["messages"]?.Texts() ?? [];

    public static Answer Failed(CallFailure failure, double seconds = 0) =>
        new(seconds, ScriptValue.Null, ScriptValue.Null) { Failure = failure };

    /// <summary>The error or the excess that the remarks tell of; null if they tell of neither.</summary>
    public string? Fault(Script script)
    {
        // The script may have caught the error that this raised, and gone on without it.
        if (Remarks["needs"]?.Texts() is [var kind, var name])
        {
            return new SessionNeed(kind, name, script.Name).Message;
        }

        if (Remarks["error"] is { } error)
        {
            return WithHint(string.Join("\nwarning: ", [error.Texts()[0], .. Warnings]));
        }

        return Remarks["too_large"] is { } excess
            ? ScriptLimits.Excess(excess["part"]!.Texts()[0], excess["bytes"]!.Numbers[0])
            : null;
    }

    private static string WithHint(string message) =>
        Array.Exists(SignsOfMissingFile, sign => message.Contains(sign, StringComparison.Ordinal))
            ? $"{message}\na script sees only those of the study's files that are listed under 'depends'"
            : message;
}
