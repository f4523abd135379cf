"""Start here: two small exercises on which to try the checks."""

from autograder import Exercise, Mistake, Number

FORMAT = 1

first_check = Exercise(
    id="first_check", title="A busy barista",
    question="A barista gets <<arrivals>> customers an hour, and spends <<minutes>> minutes on each.",
    given=dict(arrivals=14, minutes=3),
    vary=dict(arrivals=range(6, 28), minutes=[2, 3, 4, 5]),
    where=lambda busy_share: 0.55 <= busy_share <= 0.9,
    parts=[
        Number("busy_share", lambda arrivals, minutes: arrivals * minutes / 60,
               "the share of the time that the barista is busy", within=(0, 1), mistakes=[
            Mistake("mean_as_rate", lambda arrivals, minutes: arrivals / minutes,
                    "You divided by the service time, so a slower barista would be *less* busy. "
                    "How many minutes of work arrive in an hour?"),
            Mistake("minutes_mixed_with_hours", lambda arrivals, minutes: arrivals * minutes,
                    "These are the minutes of work in an hour. What share of the hour is that?")]),
    ],
    hints=[
        "How many minutes of work do one hour's customers bring?",
        r"They bring $<<arrivals>> \times <<minutes>>$ minutes of work, and an hour has 60.",
    ],
    solution=r"""
        Each hour brings $<<arrivals>> \times <<minutes>> = <<arrivals * minutes>>$ minutes of work, so the barista is
        busy for a share $<<arrivals * minutes>>/60 = <<busy_share>>$ of the time. This is called the
        **utilization**.""",
)

first_units = Exercise(
    id="first_units", title="Closing time",
    question="""
        A post office locks its door with <<waiting>> customers inside, none of whose service has begun. Its one clerk
        serves them one after another, in exactly <<minutes>> minutes each.""",
    given=dict(waiting=20, minutes=5),
    vary=dict(waiting=range(9, 25), minutes=[4, 5, 6]),
    where=lambda clearing_time: clearing_time >= 1.1,
    parts=[
        Number("clearing_time", lambda waiting, minutes: waiting * minutes / 60, "the time until the last has left",
               unit="hours", mistakes=[
            Mistake("minutes_mixed_with_hours", lambda waiting, minutes: waiting * minutes,
                    "A bare number is read as hours here. Convert it, or put it in quotes with `min` after it."),
            Mistake("wait_for_time_in_system", lambda waiting, minutes: (waiting - 1) * minutes / 60,
                    "This is when the last customer's service begins. When does it end?")]),
    ],
    hints=[
        "Add up the minutes that all the customers need.",
        r'Work out $<<waiting>> \times <<minutes>>$. Divide it by 60, or give it with its unit, in the form `"7 min"`.',
    ],
    solution=r"""
        The clerk needs $<<waiting>> \times <<minutes>> = <<waiting * minutes>>$ minutes, which is <<clearing_time>>
        hours. Both `<<waiting * minutes>> / 60` and `"<<waiting * minutes>> min"` are right.""",
)
