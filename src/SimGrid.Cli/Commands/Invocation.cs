using System.CommandLine;
using System.Globalization;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

/// <summary>One use of a command: its arguments, and what it runs against.</summary>
internal sealed class Invocation(ParseResult parsed, Passwords passwords, Catalog catalog, Terminal terminal)
{
    public Catalog Catalog => catalog;

    public Terminal Terminal => terminal;

    /// <summary>The place to name in a message about storage.</summary>
    public string Subject { get; private set; } = "simgrid";

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public string? Find(Argument<string> optional) => parsed.GetValue(optional);

    /// <summary>The names of an option that may be repeated, and may list them with commas.</summary>
    public string[] Names(Option<string[]> option)
    {
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        var lists = Get(option) ?? [];
        return [.. lists.SelectMany(list => list.Split(',', Tidy))];
    }

    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Refuses the first of these options that was given.</summary>
    public void Refuse(IEnumerable<Option> options, string why)
    {
        if (options.FirstOrDefault(Has) is { } misplaced)
        {
            throw new InputException(new Place(misplaced.Name), why);
        }
    }

    /// <summary>An argument with the password that was taken out of it.</summary>
    public string Reveal(string argument) => passwords.Reveal(argument);

    /// <summary>A whole number; null if the option was not given.</summary>
    public int? Count(Option<string> option, int most, int least = 1)
    {
        if (Get(option) is not { } text)
        {
            return null;
        }

        if (!int.TryParse(text, CultureInfo.InvariantCulture, out var count) || count < least || count > most)
        {
            throw new InputException(
                new Place(option.Name), $"give a whole number from {least} to {Wording.Number(most)}, not {Wording.Quote(text)}");
        }

        return count;
    }

    /// <summary>A number between 0 and 1; null if the option was not given.</summary>
    public double? Share(Option<string> option)
    {
        if (Get(option) is not { } text)
        {
            return null;
        }

        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var share) || share is not (> 0 and < 1))
        {
            throw new InputException(new Place(option.Name), $"give a number between 0 and 1, not {Wording.Quote(text)}");
        }

        return share;
    }

    /// <summary>One of these names; null if the option was not given.</summary>
    public string? Choice(Option<string> option, params IEnumerable<string> names)
    {
        var text = Get(option);
        if (text is not null && !names.Contains(text))
        {
            throw new InputException(new Place(option.Name), Wording.Unknown(option.Name[2..], text, names));
        }

        return text;
    }

    /// <summary>The member that the option names in lower case; null if it was not given.</summary>
    public T? Choice<T>(Option<string> option)
        where T : struct, Enum
    {
        var text = Choice(option, Enum.GetNames<T>().Select(name => name.ToLowerInvariant()));
        return text is null ? null : Enum.Parse<T>(text, ignoreCase: true);
    }

    /// <summary>A folder to write files in; null if the option was not given.</summary>
    public string? Destination(Option<string> option)
    {
        var path = Get(option);
        if (path is not null && (string.IsNullOrWhiteSpace(path) || File.Exists(path)))
        {
            throw new InputException(new Place(option.Name), $"give a folder to write in, not {Wording.Quote(path)}");
        }

        return path;
    }

    /// <summary>Names a results folder, which becomes the <see cref="Subject"/>.</summary>
    public ResultsFolder Folder(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new InputException(new Place("simgrid"), "the name of the results folder is empty");
        }

        Subject = path;
        return new ResultsFolder(path);
    }
}
