/** What GraphiQL opens on in the demo. */
export const demoTabs = (doorId: string) => [
  {
    query: `# Persons, their badges, and the doors they open.
# The other tabs: a command and a subscription.
query WhoOpensWhat {
  persons(first: 5) {
    totalCount
    nodes {
      firstName
      lastName
      badges {
        cardNumber
        accessLevels {
          name
          doors {
            name
            location {
              path
            }
          }
        }
      }
    }
  }
}
`,
  },
  {
    query: `# Holds a door open, until resetDoorMode.
mutation HoldDoorOpen {
  setDoorMode(
    doorId: ${JSON.stringify(doorId)}
    mode: OPEN
  ) {
    door {
      name
      mode
    }
  }
}
`,
  },
  {
    query: `# Run it and wait: an alarm comes in seconds.
subscription LiveAlarms {
  alarms {
    change
    alarm {
      description
      priority
      time
      door {
        name
        location {
          path
        }
      }
    }
  }
}
`,
  },
];
