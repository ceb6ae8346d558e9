using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Tests.Frozen;

/// <summary>What released versions wrote. Never make these files or values again: change the code until they pass.</summary>
public abstract class FrozenWorkspace : ProcessWorkspace
{
    private static readonly string[] ReleasedTables = ["fits", "metrics", "estimates", "tuning"];
    private static readonly string[] LaterColumns = [",messages", ",p_value,category", ",category"];

    protected static string Fixture(string name) => Path.Combine(Repository.Root, "tests/SimGrid.Cli.Tests/Frozen", name);

    protected static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..16];

    /// <summary>Sets aside what has changed in the models since, which leaves the format to be tested.</summary>
    protected void UseFirstVersions() => Catalog = new Catalog([.. FirstVersion.Components]);

    /// <summary>Makes a copy of a frozen results folder the test's own.</summary>
    protected void CopyToOut(string fixture)
    {
        var kept = Fixture(fixture);
        foreach (var file in Directory.GetFiles(kept, "*", SearchOption.AllDirectories))
        {
            var copy = Path.Combine(Out, Path.GetRelativePath(kept, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    /// <summary>Puts a folder's files back under their names, and returns its study, which as JSON is YAML too.</summary>
    protected string UnpackStudy(string folder)
    {
        var manifest = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "manifest.json")));
        foreach (var input in manifest.GetProperty("inputs").EnumerateObject())
        {
            File.Copy(Path.Combine(folder, "inputs", input.Value.GetString()!), At(input.Name), overwrite: true);
        }

        return manifest.GetProperty("study").GetRawText();
    }

    /// <summary>Exports a folder's tables. But for their later columns, they must be the bytes that its release gave.</summary>
    protected async Task<Outcome[]> ExportUnchanged(string folder, params string[] hashes)
    {
        var tables = await Task.WhenAll(ReleasedTables.Select(table => Export(table, folder)));
        Assert.Equal(hashes, tables.Select(table => Hash(WithoutLaterColumns(table))));
        return tables;
    }

    protected async Task AssertKeepsEveryRow(string folder, Outcome[] before)
    {
        foreach (var (table, old) in ReleasedTables.Zip(before))
        {
            var now = await Export(table, folder);
            Assert.Empty(old.Lines.Except(now.Lines));
        }
    }

    // They come last and are empty. A row's end is told from a line break in a cell by the number of quotes before it.
    private static string WithoutLaterColumns(Outcome table)
    {
        if (Array.Find(LaterColumns, table.Lines[0].EndsWith) is not { } later)
        {
            return table.Out;
        }

        var released = new StringBuilder();
        var isInCell = false;
        foreach (var (index, line) in table.Out.Split('\n')[..^1].Index())
        {
            isInCell ^= line.Count('"') % 2 == 1;
            var added = isInCell ? "" : index == 0 ? later : new string(',', later.Count(','));
            Assert.EndsWith(added, line, StringComparison.Ordinal);
            released.Append(line[..^added.Length]).Append('\n');
        }

        return released.ToString();
    }
}
