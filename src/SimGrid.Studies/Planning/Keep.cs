namespace SimGrid.Studies.Planning;

/// <summary>The values of <c>keep</c>. Each stores more than the one before. They enter keys, so none may change.</summary>
internal static class Keep
{
    public const string Small = "small";
    public const string All = "all";
    public const string Draws = "draws";

    public static readonly string[] Choices = [Small, All, Draws];
}
