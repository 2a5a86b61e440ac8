/** What GraphiQL opens on in the demo. */
export const demoTabs = (doorId: string) => [
  {
    query: `# Persons, their badges, the doors that those open, and where the doors are.
# The other tabs hold a door command and a live subscription.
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
    query: `# Holds a simulated door open. resetDoorMode ends that.
mutation HoldDoorOpen {
  setDoorMode(doorId: ${JSON.stringify(doorId)}, mode: OPEN) {
    door {
      name
      mode
    }
  }
}
`,
  },
  {
    query: `# Run it and wait: the simulated site raises an alarm every few seconds.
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
