namespace SimGrid.Studies.Planning;

/// <summary>A study's name is also its results folder's, so it must be a plain file name on every system.</summary>
public static class StudyName
{
    public const string Rule = "usable as a folder name: up to 80 characters, with none of / \\ : * ? \" < > | and no dot first";

    public static bool IsValid(string name) =>
        name.Length is > 0 and <= 80
        && name == name.Trim()
        && name[0] != '.'
        && !name.Any(c => char.IsControl(c) || "/\\:*?\"<>|".Contains(c, StringComparison.Ordinal));
}
