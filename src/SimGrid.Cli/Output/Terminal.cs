using SimGrid.Inputs.Messages;

namespace SimGrid.Cli.Output;

/// <summary>Where commands write: results to <paramref name="Out"/>, progress and messages to <paramref name="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    public const int DefaultWidth = 160;

    /// <summary>Whether a person is watching <see cref="Error"/>, so that a line can be redrawn.</summary>
    public bool IsInteractive { get; init; }

    public int Width { get; init; } = DefaultWidth;

    public Hints Hints { get; init; } = Hints.ForShell;

    /// <summary>Whether an R or Python session started the program, and passes on what it prints.</summary>
    public bool IsSession => Hints.Session is not null;

    /// <summary>One line for the person, after the results written so far.</summary>
    public void Note(string text)
    {
        Out.Flush();
        Error.WriteLine(Wording.Printable(Hints.Reword(text)));
    }

    public void Warn(string text) => Note($"warning: {text}");
}
