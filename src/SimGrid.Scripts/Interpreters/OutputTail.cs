using System.Text;
using System.Text.RegularExpressions;

namespace SimGrid.Scripts.Interpreters;

/// <summary>The end of what the call in hand has printed, or the start of the interpreter's report of its own crash.</summary>
internal sealed partial class OutputTail
{
    /// <summary>A host prints it before a call, so that no call is blamed for the output of another.</summary>
    public const char NewCall = '\u001E';

    private const int PrintedKept = 2000;
    private const int ReportKept = 100_000;
    private const int MostReportLines = 16;
    private const int LongestLine = 200;

    private static readonly string[] ReportStarts = ["*** caught ", "Fatal Python error", "Windows fatal exception"];

    private readonly StringBuilder _text = new();
    private bool _isReport;

    public void Forget()
    {
        lock (_text)
        {
            _text.Clear();
            _isReport = false;
        }
    }

    public void Add(ReadOnlySpan<char> printed)
    {
        if (printed.Contains(NewCall))
        {
            Forget();
            printed = printed[(printed.LastIndexOf(NewCall) + 1)..];
        }

        lock (_text)
        {
            _text.Append(printed);
            if (_isReport)
            {
                _text.Length = Math.Min(_text.Length, ReportKept);
                return;
            }

            var start = ReportStart(_text.ToString());
            _isReport = start >= 0;
            _text.Remove(0, _isReport ? start : Math.Max(0, _text.Length - PrintedKept));
        }
    }

    public override string ToString()
    {
        lock (_text)
        {
            var text = _text.ToString();
            return _isReport ? OwnPart(text) : text.Replace("\r\n", "\n", StringComparison.Ordinal).Trim();
        }
    }

    private static int ReportStart(string text) => ReportStarts.Max(start => text.IndexOf(start, StringComparison.Ordinal));

    // The innermost calls come first, and all after the script's own function are the host's.
    private static string OwnPart(string report)
    {
        var lines = new List<string>();
        foreach (var line in report.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            if (lines.Count == MostReportLines || HostFrame().IsMatch(line))
            {
                break;
            }

            var steady = Address().Replace(line, "");
            lines.Add(steady.Length > LongestLine ? steady[..LongestLine] : steady);
        }

        return string.Join('\n', lines);
    }

    [GeneratedRegex(@"simgrid_host|^\d+: (step\(index\)|eval\(call_of|source\(request)")]
    private static partial Regex HostFrame();

    [GeneratedRegex(@"^address \S+ ")]
    private static partial Regex Address();
}
