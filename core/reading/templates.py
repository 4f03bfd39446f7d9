"""A small table in each layout, to download and fill in."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Template:
    meaning: str
    text: str


TEMPLATES = {
    "units": Template(
        "One row a unit, or a count of equal units. All but the time is optional.",
        "time,status,cause,count,entry,group\n"
        "410,failed,seal,1,0,A\n780,failed,bearing,1,0,A\n990,failed,seal,2,0,B\n"
        "1250,failed,unknown,1,300,B\n1600,running,,12,0,A\n",
    ),
    "list": Template(
        "Failure times alone. A plus sign marks a unit that is still running.",
        "time\n410\n780\n990\n1250\n1600+\n",
    ),
    "two lists": Template(
        "Failure times in one column, and the times of units still running in another.",
        "failure times,suspension times\n410,1600\n780,1600\n990,\n1250,\n",
    ),
    "progressive": Template(
        "A failure at each time, and the survivors withdrawn just after it.",
        "time,removed,cause\n410,2,seal\n780,0,bearing\n990,2,seal\n1250,5,bearing\n",
    ),
    "intervals": Template(
        "Units that failed between two inspections. No upper time means still running.",
        "lower,upper,count\n0,500,1\n500,1000,3\n1000,1500,4\n1500,,12\n",
    ),
    "life table": Template(
        "Failures by period and cause, where A+B means both at once, then the withdrawals.",
        "time,A,B,A+B,censored\n1,4,2,1,0\n2,3,5,0,2\n3,6,3,2,1\n4,2,4,1,30\n",
    ),
    "running totals": Template(
        "All the failures up to each time, and the number of units that were put on test.",
        "time,cumulative failures,on test\n250,2,40\n500,5,40\n750,11,40\n1000,18,40\n",
    ),
    "inspected": Template(
        "Units that were each looked at once, and how many of them were found failed.",
        "time,inspected,failed\n500,30,1\n1000,45,6\n1500,25,8\n2000,35,19\n",
    ),
    "readings": Template(
        "A meter's reading when each unit was fitted, and when it failed or was last seen.",
        "start reading,end reading,status\n1200,5300,failed\n3050,10850,failed\n"
        "800,10700,failed\n6100,22100,running\n",
    ),
    "side by side": Template(
        "The same columns for each group, with its name above them.",
        "Old,,New,\ntime,status,time,status\n410,failed,820,failed\n780,failed,1310,failed\n"
        "990,running,1600,running\n",
    ),
    "warranty": Template(
        "A row for each month's shipments, then their returns in each later month.",
        "month,shipped,2025-02,2025-03,2025-04,2025-05\n2025-01,1000,3,5,4,6\n"
        "2025-02,1100,,2,6,5\n2025-03,1200,,,4,3\n2025-04,900,,,,2\n",
    ),
    "dates": Template(
        "The day each unit started, and the day it failed or was last seen.",
        "start date,end date,status\n2023-01-16,2024-03-02,failed\n2023-02-20,2024-11-19,failed\n"
        "2023-05-08,2024-01-25,failed\n2023-09-14,2025-06-30,running\n",
    ),
}
