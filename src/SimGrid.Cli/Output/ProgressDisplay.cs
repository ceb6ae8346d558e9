using System.Diagnostics;
using SimGrid.Grains.Contracts;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Output;

internal enum ProgressStyle
{
    Bar,
    Lines,
    None,
}

/// <summary>A bar that is redrawn, or plain lines, which thin out as a run gets long.</summary>
internal sealed class ProgressDisplay(Terminal terminal, ProgressStyle style, StudyChanges start, StudyLayout layout)
    : IDisposable
{
    private const int BarWidth = 20;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private double _nextLine = 2;
    private string? _lastLine;
    private int _drawn;

    public void Show(StudyProgress progress)
    {
        var failed = start.Failed + progress.Failed;
        var total = layout.Until is null ? start.Total - SetAside(progress) : start.Most;
        var finished = Math.Min(total, start.Done + progress.Ok + failed);
        var text = Describe(progress, finished, failed, total);
        if (style == ProgressStyle.Bar)
        {
            DrawBar((int)(BarWidth * finished / total), text);
        }
        else if (style == ProgressStyle.Lines)
        {
            WriteLineIfDue(text);
        }
    }

    public void Dispose() => Clear();

    /// <summary>Makes way for a message. The next progress draws the bar again.</summary>
    public void Clear()
    {
        if (_drawn > 0)
        {
            terminal.Error.Write($"\r{new string(' ', _drawn)}\r");
            _drawn = 0;
        }
    }

    // Under a stopping rule nobody knows yet how many there would have been.
    private long SetAside(StudyProgress progress) => layout.Until is null ? start.SetAside + progress.SetAside : 0;

    private string Describe(StudyProgress progress, long finished, long failed, long total)
    {
        var text = layout.Until is null
            ? $"{100 * finished / total,3}% {Wording.Number(finished)}/{Wording.Number(total)} fits"
            : $"{Wording.Number(finished)} fits of at most {Wording.Number(total)}";
        if (failed > 0)
        {
            text += $", {Wording.Number(failed)} failed";
        }

        text += Phrases.SetAside(SetAside(progress));
        if (progress.Folds > 0)
        {
            text += $", {Wording.Count(progress.Folds, "fold")} run";
        }

        if (progress.SecondsLeft is { } left)
        {
            text += $", {Phrases.Duration(left)} left";
        }

        return text;
    }

    // With spaces and no escape codes, which RStudio, Rgui and notebooks do not all know.
    private void DrawBar(int filled, string text)
    {
        var bar = new string('#', filled).PadRight(BarWidth, '.');
        var line = $"[{bar}] {text}";
        var shown = line[..Math.Min(line.Length, terminal.Width - 1)].PadRight(_drawn);
        terminal.Error.Write($"\r{shown}");
        _drawn = shown.Length;
    }

    private void WriteLineIfDue(string text)
    {
        var now = _clock.Elapsed.TotalSeconds;
        if (now >= _nextLine && text != _lastLine)
        {
            terminal.Note(text.TrimStart());
            _nextLine = now + Math.Clamp(now / 10, 1, 300);
            _lastLine = text;
        }
    }
}
