using System.Net;
using System.Security.Cryptography;
using System.Text;
using SimGrid.Inputs.Text;
using SimGrid.Reports.Figures;
using SimGrid.Reports.Tables;

namespace SimGrid.Reports.Pages;

/// <summary>Builds one HTML file. Everything that it is given is text, and it fetches nothing.</summary>
internal sealed class Page
{
    private const int SectionBudget = 1_500_000;
    private const int WholeBudget = 8_000_000;
    private const int LongestUnbroken = 40;

    private readonly StringBuilder _body = new();
    private readonly List<string> _sections = [];
    private int _sectionStart;
    private bool _saidFull;

    /// <summary>Each figure as a file of its own, by a name that is safe on any system.</summary>
    public List<(string Name, string Svg)> Files { get; } = [];

    public bool IsFull
    {
        get
        {
            var budget = _sections[^1] is "Results" or "Maps" ? 3 * SectionBudget : SectionBudget;
            return _body.Length > WholeBudget || _body.Length - _sectionStart > budget;
        }
    }

    public void Section(string title)
    {
        _sections.Add(title);
        _sectionStart = _body.Length;
        _saidFull = false;
        Raw($"<h2 id=\"s{_sections.Count}\">{Encode(title)}</h2>");
    }

    public void Heading(string text) => Raw($"<h3>{Encode(text)}</h3>");

    public void Subheading(string text) => Raw($"<h4>{Encode(text)}</h4>");

    public void Note(string text) => Raw($"<p class=\"note\">{Encode(text)}</p>");

    public void Alert(string text) => Raw($"<p class=\"alert\">{Encode(text)}</p>");

    public void Code(string text) => Raw($"<pre>{Encode(text)}</pre>");

    public void Folded(string summary, Action content)
    {
        Raw($"<details><summary>{Encode(summary)}</summary>");
        content();
        Raw("</details>");
    }

    public void Table(WideTable table)
    {
        if (IsFull)
        {
            SayFull();
            return;
        }

        var head = table.Header.Select(line => string.Concat(line.Select((text, column) => Cell("th", text, column))));
        var rows = table.Rows.Select(row => string.Concat(row.Select((cell, column) => Cell("td", cell, column))));
        Raw($"<div class=\"scroll\"><table><thead><tr>{string.Join("</tr><tr>", head)}</tr></thead>");
        Raw($"<tbody><tr>{string.Join("</tr>\n<tr>", rows)}</tr></tbody></table></div>");
        if (table.Note.Length > 0)
        {
            Note(table.NoteWith("Bold"));
        }

        string Cell(string tag, WideCell cell, int column)
        {
            var label = cell.Text.Length > LongestUnbroken ? "label long" : "label";
            var style = column < table.Labels ? $" class=\"{label}\"" : "";
            var content = cell.IsBest ? $"<b>{Encode(cell.Text)}</b>" : Encode(cell.Text);
            return $"<{tag}{style}>{content}</{tag}>";
        }
    }

    /// <summary>Draws figures side by side, for as long as the page stays small.</summary>
    public void Figures(IEnumerable<Figure> figures)
    {
        Raw("<div class=\"figures\">");
        foreach (var figure in figures.TakeWhile(_ => !IsFull))
        {
            var number = Files.Count + 1;
            var name = $"{number:D3}-{FileWords(figure.Caption)}.svg";
            var svg = figure.Svg($"f{Files.Count}");
            Files.Add((name, svg));
            Raw($"<figure>{svg}<figcaption>{Encode(figure.Caption)}");
            Raw($"<button data-save=\"{name}\">SVG</button></figcaption></figure>");
        }

        Raw("</div>");
        if (IsFull)
        {
            SayFull();
        }
    }

    public string Html(string title, string subtitle)
    {
        var script = Embedded.Text(typeof(Page), "page.js");
        var hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
        var policy = $"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{hash}'";
        return $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}"><link rel="icon" href="data:,">
            <title>{Encode(title)}</title><style>{Embedded.Text(typeof(Page), "page.css")}</style></head>
            <body><h1>{Encode(title)}</h1><p class="note">{Encode(subtitle)}</p>
            <nav>{string.Concat(_sections.Select((section, index) => $"<a href=\"#s{index + 1}\">{Encode(section)}</a>"))}</nav>
            {_body}<script>{script}</script></body></html>

            """;
    }

    private static string Encode(string text) =>
        WebUtility.HtmlEncode(string.Concat(text.Select(c => char.IsControl(c) && c is not ('\n' or '\t') ? ' ' : c)));

    private static string FileWords(string caption)
    {
        var letters = string.Concat(caption.Take(60).Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' '));
        return string.Join('-', letters.Split(' ', StringSplitOptions.RemoveEmptyEntries));
    }

    private void SayFull()
    {
        if (!_saidFull)
        {
            _saidFull = true;
            Alert("The rest of this section is left out to keep the page small. Choose what to show with --target and --metric.");
        }
    }

    private void Raw(string html) => _body.Append(html).Append('\n');
}
