using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// What the value of a study key may be. The same form checks a file's value and a scenario's, and describes it to editors.
/// </summary>
internal abstract record Form
{
    public static Form Flag { get; } = new OneOf([true, false]);

    public static Form Off { get; } = new OneOf([false]);

    public static Form On { get; } = new OneOf([true]);

    /// <summary>A path or a name.</summary>
    public static Form Text { get; } = new TextForm();

    /// <summary>Ages or years, as "2-6", 3 or "4+".</summary>
    public static Form Range { get; } = new RangeForm();

    public static Form operator |(Form one, Form other) => new Either([.. one.Alternatives, .. other.Alternatives]);

    public virtual Form[] Alternatives => [this];

    public static Form Number(Bounds bounds) => new NumberForm(bounds, IsWhole: false);

    public static Form Number(double lowest, double highest) => Number(new Bounds(lowest, highest));

    public static Form Whole(double lowest, double highest) => new NumberForm(new Bounds(lowest, highest), IsWhole: true);

    /// <summary>False counts as 0.</summary>
    public static Form Count(int most) => Whole(0, most) | Off;

    public static Form Words(params IEnumerable<string> words) => new OneOf([.. words]);

    public static Form Words<T>()
        where T : struct, Enum => Words(Enum.GetValues<T>().Select(choice => choice.Word()));

    public static Form ListOf(Form item, int most = int.MaxValue) => new ListForm(item, most);

    /// <summary>A table whose keys the study chooses.</summary>
    public static Form TableOf(Form entry) => new MapForm(entry);

    /// <summary>Whether a scenario may hold this value.</summary>
    public abstract bool Allows(object value);

    internal sealed record OneOf(object[] Values) : Form
    {
        public override bool Allows(object value) => Values.Contains(value);
    }

    internal sealed record TextForm : Form
    {
        public override bool Allows(object value) => value is string;
    }

    internal sealed record RangeForm : Form
    {
        public override bool Allows(object value) => value is Interval range ? new Interval(0, 9999).Holds(range) : value is int;
    }

    internal sealed record NumberForm(Bounds Bounds, bool IsWhole) : Form
    {
        public override bool Allows(object value) =>
            value is int or long or double && Bounds.Holds(Convert.ToDouble(value, provider: null));
    }

    /// <summary>A number up to the most, or one of the names, or a multiple of one. A name that ends in .40 takes any %SPR.</summary>
    internal sealed record AmountForm(double Most, string[] Names) : Form
    {
        public static Bounds Multiples { get; } = new(0, 1000);

        public override bool Allows(object value) => value is Amount amount
            && (amount.Of is not { } name ? new Bounds(0, Most).Holds(amount.Times)
                : Multiples.Holds(amount.Times) && (Names.Contains(name) || Names.Contains($"{name[..(name.IndexOf('.') + 1)]}40")));
    }

    internal sealed record ListForm(Form Item, int Most) : Form
    {
        public override bool Allows(object value) =>
            value is Array items && items.Length <= Most && items.Cast<object>().All(item => item is not null && Item.Allows(item));
    }

    internal sealed record MapForm(Form Entry) : Form
    {
        public override bool Allows(object value) => Entry.Allows(value);
    }

    internal sealed record Either(Form[] Forms) : Form
    {
        public override Form[] Alternatives => Forms;

        public override bool Allows(object value) => Forms.Any(form => form.Allows(value));
    }
}
