namespace SimGrid.Scripts;

/// <summary>The sizes past which what a script returns fails its fit.</summary>
internal static class ScriptLimits
{
    public const int AnswerBytes = 1 << 30;
}
