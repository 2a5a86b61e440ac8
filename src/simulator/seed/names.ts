const words = (text: string): string[] => text.trim().split(/\s+/);

export const COMPANY = 'Larkspur Instruments';

export const CAMPUSES = words('Harbor Ridge Meadow Canyon Lakeside Mesa').map(
  (name) => `${name} Campus`,
);

export const BUILDINGS = words(
  'Alder Birch Cedar Dogwood Elm Fir Ginkgo Hazel Juniper Laurel Maple Oak Poplar Rowan Spruce Willow',
);

export const FIRST_NAMES = words(`
  Aaliyah Adrian Aiko Amara Andre Anika Arjun Beatriz Bilal Camille Carlos Chen Dalia Daniel Deepa
  Dmitri Elena Emeka Erin Farid Fiona Gabriel Grace Hana Hassan Imani Ingrid Isaac Jamal Jin José
  Julia Kavya Keiko Kofi Lars Layla Liam Lucia Malik Marta Mateo Mei Nadia Naomi Nikhil Noor Olga
  Omar Paolo Priya Quinn Rafael Renée Rosa Samir Sofia Tariq Tessa Uma Victor Wanjiru Yusuf Zoë`);

export const LAST_NAMES = words(`
  Abbott Adeyemi Alvarez Andersen Banerjee Becker Bianchi Brooks Castillo Chandra Cho Costa Dang
  Delgado Dubois Eriksen Farouk Fischer Flores Gallagher Goldberg Gupta Haddad Hayashi Holm Ibrahim
  Iyer Jansen Kamau Kaplan Kim Kowalski Larsen Lindqvist Lopez Mbeki Mehta Moreau Müller Nakamura
  Nguyen Novak Núñez O'Brien Okafor Park Patel Petrov Quintero Rahman Reyes Rossi Santos Schmidt
  Silva Singh Tanaka Torres Usman Varga Walsh Wong Yilmaz Zhang`);

export const ORGANIZATIONS = {
  'Research & Development': ['Optics', 'Firmware', 'Materials Lab'],
  Operations: ['Assembly', 'Logistics', 'Facilities', 'Security'],
  Commercial: ['Sales', 'Finance', 'People Team'],
};
