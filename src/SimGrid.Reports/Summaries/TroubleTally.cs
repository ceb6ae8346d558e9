using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Summaries;

/// <summary>
/// Counts one method's fits by the forms of their texts, in bounded memory. When it is full it forgets the rarer half, so the
/// count of a form that it first meets after that is a lower bound.
/// </summary>
internal sealed class TroubleTally
{
    private const int MostForms = 2000;
    private const int LongestDetails = 3000;

    private Dictionary<string, Entry> _entries = [];

    // Fit after fit gives the very same text, which then needs no searching for numbers.
    private string? _lastText;
    private Entry? _lastEntry;

    /// <summary>In a fixed order.</summary>
    public IEnumerable<Entry> Entries => _entries.Values.OrderBy(entry => (entry.First.Scenario, entry.First.Replication));

    public Entry Commonest => Entries.MaxBy(entry => entry.Fits)!;

    public bool HasForgotten { get; private set; }

    /// <summary>It has met at least this many forms.</summary>
    public int MostHeld => HasForgotten ? MostForms : _entries.Count;

    public bool HasCountedAll(string form) => _entries.TryGetValue(form, out var entry) ? entry.IsExact : !HasForgotten;

    public void Add(FitPlace fit, string text)
    {
        if (text != _lastText)
        {
            _lastEntry = EntryFor(fit, text);
            _lastText = text;
        }

        _lastEntry!.Count(fit);
    }

    private Entry EntryFor(FitPlace fit, string text)
    {
        var gist = TroubleText.Gist(text);
        var form = TroubleText.Form(gist);
        if (_entries.TryGetValue(form, out var entry))
        {
            entry.Gist = TroubleText.Common(entry.Gist, gist);
            return entry;
        }

        if (_entries.Count == MostForms)
        {
            _entries = Entries.OrderByDescending(each => each.Fits).Take(MostForms / 2).ToDictionary(each => each.Form);
            HasForgotten = true;
        }

        var details = text.Substring(gist.Length, Math.Min(text.Length - gist.Length, LongestDetails));
        entry = new Entry(form, details, fit, isExact: !HasForgotten) { Gist = gist };
        _entries[form] = entry;
        return entry;
    }

    internal sealed class Entry(string form, string details, FitPlace first, bool isExact)
    {
        private FitPlace? _last;

        public string Form => form;

        /// <summary>With those numbers that have not varied.</summary>
        public required string Gist { get; set; }

        /// <summary>The rest of the first text.</summary>
        public string Details => details;

        public FitPlace First => first;

        public bool IsExact => isExact;

        public long Fits { get; private set; }

        // A fit counts once, however many texts of this form it has.
        public void Count(FitPlace fit)
        {
            if (fit != _last)
            {
                Fits++;
                _last = fit;
            }
        }
    }
}
